import { fromPlain } from '../../../provider/core/json-plain';
import { holdsMask, withoutMasks } from '../../../provider/core/mask';
import { DriftDetector } from '../../../provider/engine/drift/detector';
import { withKept } from '../../../provider/engine/drift/kept';
import { Lifecycle } from '../../../provider/engine/lifecycle';
import { newRecord, ObjectRecord } from '../../../provider/engine/record';

async function sent(applied: object, real: object, desired: object, more: Partial<ObjectRecord> = { wasImported: true }, settings = {}) {
  const lifecycle = { name: 'it', can: () => true, read: async () => fromPlain(real) } as unknown as Lifecycle;
  const object = { ...newRecord('1', 'created', fromPlain(applied)), ...more };
  const asked = { desired: fromPlain(desired), previous: object.applied };
  const { request, omitted } = await withKept(asked, object, lifecycle, new DriftDetector({ settings }, lifecycle), (value) => value);
  return { ...request, omitted };
}

test('an unset property is in both values, and a removed one only in the previous value', async () => {
  expect(await sent({ a: 'old', b: 'set' }, { a: 'old', b: 'set', c: 'theirs' }, { a: 'new' }))
    .toEqual({ desired: { a: 'new', c: 'theirs' }, previous: { a: 'old', b: 'set', c: 'theirs' }, kept: ['c'], omitted: [] });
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

test.each([
  '*****', 'sk-****78', '[redacted]', '<hidden>', 'REDACTED', '__REDACTED__', '***REDACTED***', '••••1234', 'Bearer ****', '**** **** 1234',
  'db://me:xxxxx@host', 'sk-...abcd', '$encrypted$', 'db://(secret)@host', '{\n"key": "***"\n}',
])('%j is never sent back', async (pin) => {
  expect(await sent({}, { pin, all: [pin] }, { a: 'new' })).toEqual({
    desired: { a: 'new' }, previous: {}, kept: [], omitted: [['pin'], ['all']],
  });
});

test.each(['*', '* * * * *', '**/*.ts', 'hidden', 'a ***bold*** word', 'a\n***\nb', '/*** note ***/', 'main...next', 'wait...'])(
  '%j is no mask',
  (text) => expect(holdsMask(text)).toBe(false),
);

test('a mask that has come into the configuration from read is not sent, and one that the user wrote is', async () => {
  const [masked, next] = [{ a: 'old', pin: '***' }, { a: 'new', pin: '***' }];
  for (const more of [{ wasImported: true }, { learned: { pin: ['unsent' as const] } }]) {
    expect((await sent(masked, masked, next, more)).desired).toEqual({ a: 'new' });
  }
  expect((await sent({ a: 'old', pin: 'real' }, masked, next, { observed: masked })).desired).toEqual({ a: 'new' });
  expect((await sent(masked, masked, next, {})).desired).toEqual(next);
});

test('a PUT that would erase a masked value is refused, and a PATCH is not', async () => {
  const by = (method: string) => sent({}, { pin: '***' }, { a: 'new' }, undefined, { handler: { http: { update: { method } } } });
  await expect(by('PUT')).rejects.toThrow('it: update would erase pin');
  expect((await by('PATCH')).desired).toEqual({ a: 'new' });
});

test('an import leaves masks out, except those that an earlier release has imported', () => {
  const real = { a: 'x', pin: '***', old: '***', all: ['***'], items: [{ n: '1', pin: '***' }] };
  expect(withoutMasks(real, { old: '***' })).toEqual({ a: 'x', old: '***', items: [{ n: '1' }] });
});

describe('a path in ignoreDrift', () => {
  const ignoring = async (path: string, applied: object, real: object, desired: object, more = {}) =>
    (await sent(applied, real, desired, more, { ignore_drift: [path] })).desired;

  test.each([
    ['keeps its real value', { n: '1' }, { n: '9' }, { n: '1' }, { n: '9' }],
    ['keeps it even if it is not set', {}, { n: '9', other: 'x' }, {}, { n: '9' }],
    ['gets an edit', { n: '1' }, { n: '9' }, { n: '2' }, { n: '2' }],
    ['can be removed', { n: '1' }, { n: '9' }, {}, {}],
    ['is sent if read never gives it', { n: '1' }, {}, { n: '1' }, { n: '1' }],
    ['is sent if its mask may be of our value', { n: 'sk-123' }, { n: 'sk-***3' }, { n: 'sk-123' }, { n: 'sk-123' }],
    ['is left out if its mask is of another', { n: 'sk-123' }, { n: 'sk-***9' }, { n: 'sk-123' }, {}],
  ])('%s', async (_, applied, real, desired, expected) => expect(await ignoring('n', applied, real, desired)).toEqual(expected));

  test('stays absent if somebody has removed it', async () => {
    expect(await ignoring('n', { n: '1' }, {}, { n: '1' }, { learned: { n: ['shown'] } })).toEqual({});
  });

  test('follows its item in a list', async () => {
    const items = (...texts: string[]) => ({ items: texts.map(([name, n]) => ({ name, n })) });
    expect(await ignoring('items[*].n', items('a1', 'b1'), items('b8', 'a9'), items('c1', 'a1', 'b1'))).toEqual(items('c1', 'a9', 'b8'));
  });
});
