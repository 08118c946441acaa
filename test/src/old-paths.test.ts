import { Command, Handler, ResourceType, StatefulMap, StatefulObject } from 'cdktf-stateful';
import { newStack } from './support';
import { list, object, text } from '../support/schemas';

const onCreate = Command.shell('true');
const desired = { 'disks': [{ zone: 'a' }], 'app.name': 'a' };

describe.each(['replaceOn', 'ignoreDrift', 'sensitiveOutputs'])('%s of an object', (prop) => {
  test.each([['disks.0.zone', 'disks[0].zone'], ['app.name', '["app.name"]']])('refuses %s, and takes %s', (old, current) => {
    const make = (path: string) => new StatefulObject(newStack(), 'a', { onCreate, desired, [prop]: [path] });
    expect(() => make(old)).toThrow(`${prop}[0] is ${old}, which is an old spelling. Write it as ${current},`);
    expect(() => make(current)).not.toThrow();
  });
});

test('a map refuses a bare key with a dot', () => {
  expect(() => new StatefulMap(newStack(), 'a', { onCreate, desired: { 'app.name': 'a' }, replaceOn: ['app.name'] }))
    .toThrow('Write it as ["app.name"],');
});

test.each([
  ['my_disks.0.zone', 'myDisks[0].zone'], ['labels.b.c', 'labels["b.c"]'], ['app.name', '["app.name"]'],
])('a type refuses %s, and takes %s', (old, current) => {
  const schema = object({ 'myDisks': list(object({ zone: text })), 'labels': { additionalProperties: text }, 'app.name': text });
  const handler = Handler.fromCommands({ onCreate });
  const make = (path: string) => new ResourceType(newStack(), 'a', { schema, handler, ignoreDrift: [path] });
  expect(() => make(old)).toThrow(`Write it as ${current},`);
  expect(() => make(current)).not.toThrow();
});
