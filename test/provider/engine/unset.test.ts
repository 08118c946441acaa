import { fromPlain } from '../../../provider/core/json-plain';
import { Lifecycle } from '../../../provider/engine/lifecycle';
import { newRecord, ObjectRecord } from '../../../provider/engine/record';
import { withUnset } from '../../../provider/engine/unset';

async function sent(applied: object, real: object, desired: object, more: Partial<ObjectRecord> = { wasImported: true }) {
  const lifecycle = { can: () => true, read: async () => fromPlain(real) } as unknown as Lifecycle;
  const object = { ...newRecord('1', 'created', fromPlain(applied)), ...more };
  const warnings: string[] = [];
  const request = { desired: fromPlain(desired), previous: object.applied };
  return { ...await withUnset(request, object, lifecycle, (value) => value, (summary) => warnings.push(summary)), warnings };
}

test('an unset property is in both values, and a removed one only in the previous value', async () => {
  expect(await sent({ a: 'old', b: 'set' }, { a: 'old', b: 'set', c: 'theirs' }, { a: 'new' }))
    .toEqual({ desired: { a: 'new', c: 'theirs' }, previous: { a: 'old', b: 'set', c: 'theirs' }, kept: ['c'], warnings: [] });
});

test('nothing counts as set before the first apply', async () => {
  const real = { a: 'old', b: 'theirs' };
  expect(await sent(real, real, { a: 'new' }, { origin: 'imported' }))
    .toMatchObject({ desired: { a: 'new', b: 'theirs' }, previous: real });
});

test('an object that we created is sent only its configuration', async () => {
  expect((await sent({ a: 'old' }, { a: 'old', c: 'theirs' }, { a: 'new' }, {})).desired).toEqual({ a: 'new' });
});

test('an item keeps its own unset keys wherever it moves, and a new item gets none', async () => {
  const real = { items: [{ n: '1', set: 'x', own: 'a' }, { n: '2', own: 'b' }] };
  const { desired } = await sent({ items: [{ n: '1', set: 'x' }, { n: '2' }] }, real, { items: [{ n: '3' }, { n: '2' }, { n: '1' }] });
  expect(desired).toEqual({ items: [{ n: '3' }, { n: '2', own: 'b' }, { n: '1', own: 'a' }] });
});

test('a masked or redacted value is never sent back', async () => {
  const { desired, warnings } = await sent({}, { pin: '*****', url: 'db://(secret)@host' }, { a: 'new' });
  expect(desired).toEqual({ a: 'new' });
  expect(warnings).toEqual(['update was not given pin, url']);
});
