import { readLocation, writeLocation } from '../../../provider/settings/construct-location';

test.each([
  [undefined, 'stateful_object.a'],
  ['3', 'stateful_object.a[3]'],
  [JSON.stringify('x"] \\ y'), 'stateful_object.a["x\\"] \\\\ y"]'],
])('a place with the key %s is read as it was written', (key, instance) => {
  const path = 'my app/["a"] b\nc';
  expect(readLocation(writeLocation(path, 'stateful_object.a', key))).toEqual({ address: 'stateful_object.a', instance, path });
});
