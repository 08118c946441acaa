import { JsonObject } from '../../../provider/core/json';
import { fromPlain } from '../../../provider/core/json-plain';
import { formatPath } from '../../../provider/core/paths';
import { UNKNOWN } from '../../../provider/protocol/value';
import { nearMisses } from '../../../provider/resources/safety-paths';

const VALUE = fromPlain({ name: 'a', apiKey: 'k', ipv4: '', id: 1, db: { password: 'p' }, disks: [{ zone: 'z' }], tags: {} }) as JsonObject;

test.each([
  ['nmae', 'name'], ['nam', 'name'], ['names', 'name'], ['Name', 'name'], [' name', 'name'], ['api_key', 'apiKey'], ['ID', 'id'],
  ['db.pasword', 'db.password'], ['DB.password', 'db.password'], ['disks[*].zoen', 'disks[*].zone'], ['disk[0].zone', 'disks[0].zone'],
])('%s is a near miss of %s', (text, meant) => {
  expect(nearMisses([text], [VALUE]).map((miss) => formatPath(miss.meant))).toEqual([meant]);
});

test.each([
  ['name'], ['region'], ['ipv6'], ['ip'], ['db.user'], ['tags.any'], ['["names"]'], ['db["passwords"]'], ['names', 'name'],
])('%s may be optional and absent', (...texts) => {
  expect(nearMisses(texts, [VALUE])).toEqual([]);
});

test('a key that is being removed, or that an unknown value may have, is no near miss', () => {
  expect([{ names: 'b' }, UNKNOWN].map((other) => nearMisses(['names'], [VALUE, other]))).toEqual([[], []]);
});
