import { JsonObject } from '../../../provider/core/json';
import { fromPlain, toPlain } from '../../../provider/core/json-plain';
import { decide } from '../../../provider/engine/decide';
import { Reconciler } from '../../../provider/engine/reconciler';
import { newRecord } from '../../../provider/engine/record';
import { shapeOf } from '../../../provider/schema/build-shape';
import { withAddedDefaults } from '../../../provider/resources/typed/added-defaults';
import { movedState } from '../../../provider/resources/typed/move';
import { replacePolicy } from '../../../provider/resources/typed/paths';
import { TypedCodec } from '../../../provider/resources/typed/state';
import { StateUpgrader } from '../../../provider/resources/typed/upgrade';
import { list, object, text } from '../../support/schemas';

const json = (value: object) => fromPlain(value) as JsonObject;
const fixed = { ...text, 'x-replace': true };
const withoutUpgrade = async () => ({ lifecycle: { can: () => false } }) as unknown as Reconciler;

function typeOf(properties: object, keywords = {}) {
  const schema = object(properties, keywords);
  const type = { name: 'thing', schema, shape: shapeOf(schema), settings: {}, directory: '.' };
  const codec = new TypedCodec(type, () => undefined);
  const upgrader = new StateUpgrader(type, codec);
  return {
    store: (applied: object, reported = {}) =>
      ({ id: 'a', memo: codec.memo(newRecord('a', 'created', json(applied), json(reported)), 'a', undefined) }),
    upgrade: async (stored: JsonObject) => toPlain(await upgrader.upgrade(stored, 'one', withoutUpgrade)) as { memo: string },
    replace: () => upgrader.checkReplacement('one', { id: 'a' }, [['name']]),
  };
}

test('renames reach into lists and outputs, from any of the old names', async () => {
  const stored = typeOf({ disks: list(object({ gb: fixed })), url: { ...text, readOnly: true } })
    .store({ disks: [{ gb: '1' }] }, { url: 'u' });
  const upgraded = await typeOf({
    volumes: list(object({ size: { ...fixed, 'x-renamed-from': ['bytes', 'gb'] } }), { 'x-renamed-from': 'disks' }),
    link: { ...text, 'readOnly': true, 'x-renamed-from': 'url' },
  }).upgrade(stored);
  expect(upgraded).toMatchObject({ volumes: [{ size: '1' }], link: 'u' });
  expect(JSON.parse(upgraded.memo)).toMatchObject({ applied: { volumes: [{ size: '1' }] }, reported: { link: 'u' } });
});

test.each([
  [{ a: text, b: { ...text, 'x-renamed-from': 'a' } }, {}, /"a" is also a name of the property "a"/],
  [{ b: { ...text, 'x-renamed-from': true } }, {}, /Give its old name/],
  [{ a: text }, { 'x-version': 1.5 }, /not a whole number/],
])('the schema %j %j is refused', (properties, keywords, message) => {
  expect(() => typeOf(properties, keywords)).toThrow(message);
});

describe('a lost value', () => {
  const stored = typeOf({ name: fixed, zone: fixed, note: text }).store({ name: 'n', zone: 'eu', note: 'x' });

  test('is refused at once beside a new x-replace property', async () => {
    await expect(typeOf({ name: fixed, region: fixed }).upgrade(stored)).rejects.toThrow(/would lose zone\n[^]*because of region/);
  });

  test('is otherwise refused only with a replacement', async () => {
    const type = typeOf({ name: fixed });
    expect(await type.upgrade(stored)).toMatchObject({ name: 'n' });
    expect(type.replace).toThrow(/would lose zone\n[^]*because of name/);
  });

  test('does not count if it was not x-replace', async () => {
    const type = typeOf({ name: fixed, zone: fixed, tier: fixed });
    await type.upgrade(stored);
    expect(type.replace).not.toThrow();
  });

  test('counts in state that does not list what was x-replace', async () => {
    const released = { id: 'a', memo: JSON.stringify({ layout: 'other', applied: { zone: 'eu' } }) };
    await expect(typeOf({ region: fixed }, { required: ['region'] }).upgrade(released)).rejects.toThrow(/would lose zone/);
  });
});

test.each([[1, /state is from a newer schema/], [3, /handler has no upgrade/]])('state of version 2 is refused by %i', (version, error) => {
  const stored = typeOf({ name: text }, { 'x-version': 2 }).store({ name: 'n' });
  return expect(typeOf({ name: text }, { 'x-version': version }).upgrade(stored)).rejects.toThrow(error);
});

test.each([
  ['nothing', undefined, 'basic', 'none'],
  ['the default', 'basic', 'basic', 'record'],
  ['another value', 'gold', 'basic', 'replace'],
  ['nothing', undefined, 'gold', 'replace'],
])('an added x-replace default, where read gives %s (%s) and %s is desired, leads to %s', (_, real, tier, action) => {
  const shape = shapeOf(object({ disks: list(object({ name: text, tier: { ...fixed, default: 'basic' } })) }));
  const prior = { ...newRecord('a', 'created', json({ disks: [{ name: 'n' }] })), outputs: json({ disks: [{ name: 'n', tier: real }] }) };
  const policy = { ...replacePolicy(shape, {}), canRead: true };
  expect(decide(withAddedDefaults(shape, prior), { desired: json({ disks: [{ name: 'n', tier }] }) }, policy).action).toBe(action);
});

describe('a move', () => {
  const shape = shapeOf(object({ name: text }));
  const move = (typeName: string, memo: object, rest = {}) => {
    const desired = { value: { name: 'real' }, type: ['object', { name: 'string' }] };
    const stored = json({ id: 'a', sensitive_values: null, desired, memo: JSON.stringify(memo), ...rest });
    return JSON.parse(String(movedState({ typeName, stored, version: 0, providerAddress: '' }, 'stateful_thing', shape).memo));
  };

  test('keeps an object\'s applied value, its failure, and what says where it is', () => {
    const memo = { owned: true, drifted: { applied: { name: 'n' } }, job: { event: 'update', failed: true } };
    expect(move('stateful_object', memo, { environment: { STAGE: 'prod' } }))
      .toMatchObject({ applied: { name: 'n' }, failed: true, settings: { environment: { STAGE: 'prod' } } });
  });

  test.each([
    ['stateful_object', {}, /create of the object "a" did not finish/],
    ['stateful_object', { imported: true }, /only the ID/],
    ['stateful_old', { layout: 'x', applied: {}, version: 1 }, /stored in version 1, and the new type has x-version 0/],
    ['stateful_old', { layout: 'x', applied: { zone: 'eu' }, replacing: ['zone'] }, /new type lacks zone/],
    ['stateful_map', { owned: true }, /Only a typed resource or a stateful_object/],
  ])('from %s with the memo %j is refused', (typeName, memo, message) => {
    expect(() => move(typeName, memo)).toThrow(message);
  });
});
