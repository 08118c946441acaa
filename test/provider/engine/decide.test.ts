import { Json, JsonObject } from '../../../provider/core/json';
import { formatPath } from '../../../provider/core/paths';
import { decide, IN_PLACE, Policy, Wanted } from '../../../provider/engine/decide';
import { acceptedValue, withHeld, withOffered } from '../../../provider/engine/drift/held';
import { newRecord, ObjectRecord } from '../../../provider/engine/record';
import { UNKNOWN, Value } from '../../../provider/protocol/value';

const APPLIED = { zone: 'a', size: 's' };
const ZONE: Policy = { replaceOn: ['zone'] };
const ALL: Policy = { replaceOn: 'all' };

/** The action and its paths, as text. */
function outcome(desired: Value, prior: Partial<ObjectRecord> = {}, policy = ZONE, wanted: Partial<Wanted> = {}): string {
  const record = { ...newRecord('id', 'created', prior.applied ?? APPLIED), ...prior };
  const { action, paths, isPrecaution } = decide(record, { desired, ...wanted }, policy);
  return [action, ...new Set(paths.map(formatPath)), isPrecaution && '(precaution)'].filter(Boolean).join(' ');
}

const edited = (changes: Record<string, Value>): Value => ({ ...APPLIED, ...changes });
const drifted = (changes: JsonObject) => ({ observed: { ...APPLIED, ...changes } });

test.each([
  ['nothing has changed', outcome(APPLIED), 'none'],
  ['only code or options have changed', outcome(APPLIED, {}, ZONE, { settingsChanged: true }), 'record'],
  ['a key is edited', outcome(edited({ size: 'l' })), 'update size'],
  ['a key is added', outcome(edited({ note: 'n' })), 'update note'],
  ['a key has drifted', outcome(APPLIED, drifted({ size: 'l' })), 'update size'],
  ['a key is edited to its drifted value', outcome(edited({ size: 'l' }), drifted({ size: 'l' })), 'none'],
  ['the last update failed', outcome(APPLIED, { updateFailed: true }), 'update'],
  ['a write-only value must be sent again', outcome(APPLIED, {}, ZONE, { resend: true }), 'update'],
  ['a key is unknown', outcome(edited({ size: UNKNOWN })), 'update size'],
  ['state has only an ID', outcome(edited({ zone: 'b' }), { origin: 'id-only' }), 'adopt'],
])('in place, when %s', (_, actual, expected) => expect(actual).toBe(expected));

test('a removed key is updated, unless refreshed state lacks it too', () => {
  expect(outcome({ zone: 'a' })).toBe('update size');
  expect(outcome({ zone: 'a' }, drifted({ size: null }))).toBe('update size');
  expect(outcome({ zone: 'a' }, { observed: { zone: 'a' } })).toBe('none');
});

test.each([
  ['is edited', outcome(edited({ zone: 'b', size: 'l' })), 'replace zone'],
  ['is removed', outcome({ size: 's' }), 'replace zone'],
  ['is added', outcome(APPLIED, { applied: { size: 's' } }), 'replace zone'],
  ['goes from absent to null', outcome({ zone: null }, { applied: {} }), 'update zone'],
  ['is unknown', outcome(edited({ zone: UNKNOWN })), 'replace zone (precaution)'],
  ['is within an unknown value', outcome(UNKNOWN), 'replace zone (precaution)'],
  ['has only drifted', outcome(APPLIED, drifted({ zone: 'b' })), 'update zone'],
  ['is edited to its drifted value', outcome(edited({ zone: 'b' }), drifted({ zone: 'b' })), 'none'],
  ['is edited to another value than its drifted one', outcome(edited({ zone: 'c' }), drifted({ zone: 'b' })), 'replace zone'],
  ['is edited to what read gave', outcome(edited({ zone: 'b' }), { outputs: { zone: 'b' } }, { ...ZONE, canRead: true }), 'record zone'],
  ['is edited to an output, with no read', outcome(edited({ zone: 'b' }), { outputs: { zone: 'b' } }), 'replace zone'],
])('when a key in replaceOn %s', (_, actual, expected) => expect(actual).toBe(expected));

test('an unknown value is no precaution beside a real edit', () => {
  expect(outcome({ zone: UNKNOWN, size: 'l' }, {}, { replaceOn: ['zone', 'size'] })).toBe('replace zone size');
});

test('with no update, any change replaces', () => {
  expect(outcome(edited({ size: 'l' }), {}, ALL)).toBe('replace size');
  expect(outcome(APPLIED, {}, ALL, { resend: true })).toBe('replace');
  expect(outcome(APPLIED, {}, ALL, { settingsChanged: true })).toBe('record');
});

test.each<JsonObject>([{ zone: 'b' }, { size: 'l' }, { zone: null }])('drift to %j that ignore_changes keeps plans nothing', (changes) => {
  for (const policy of [ZONE, ALL, IN_PLACE]) {
    expect(outcome(edited(changes), drifted(changes), policy)).toBe('none');
  }
});

test('a drifted value that an apply has left in state is repaired in place, and delete gets it', () => {
  const saved = { ...newRecord('id', 'created', APPLIED), ...drifted({ zone: 'b' }) };
  expect(acceptedValue(withHeld(saved))).toEqual(APPLIED);
  const { learned } = withHeld(withOffered(saved));
  for (const zone of ['a', 'c']) expect(outcome(edited({ zone: 'b' }), { ...drifted({ zone }), learned })).toBe('update zone');
  expect(outcome(edited({ zone: 'd' }), { ...drifted({ zone: 'b' }), learned })).toBe('replace zone');
  const object = { ...newRecord('id', 'created', APPLIED), ...drifted({ zone: 'b', size: 'l' }), learned };
  expect(acceptedValue(object)).toEqual({ zone: 'b', size: 's' });
});

test('an edit beside ignored drift is made in place', () => {
  expect(outcome({ zone: 'b', size: 'l' }, drifted({ zone: 'b' }))).toBe('update size');
});

describe('paths into lists', () => {
  const disks = (...zones: string[]): Json => ({ disks: zones.map((zone) => ({ zone })) });
  const change = (after: Value, text: string, unordered?: string[]) =>
    outcome(after, { applied: disks('a', 'b') }, { replaceOn: [text], unordered });

  test.each(['disks[1].zone', 'disks.1.zone', 'disks[*].zone', 'disks'])('%s replaces', (text) => {
    expect(change(disks('a', 'c'), text)).toBe('replace disks[1].zone');
  });

  test('another item does not', () => expect(change(disks('a', 'c'), 'disks[0].zone')).toBe('update disks[1].zone'));

  test('an item that is added or removed does', () => {
    expect(change(disks('a', 'b', 'c'), 'disks[*].zone')).toBe('replace disks[2].zone');
    expect(change(disks('a'), 'disks[*].zone')).toBe('replace disks[1].zone');
  });

  test('another order does, except in a set', () => {
    expect(change(disks('b', 'a'), 'disks[*].zone')).toMatch(/^replace/);
    expect(change(disks('b', 'a'), 'disks[*].zone', ['disks[*].zone'])).not.toMatch(/^replace/);
    expect(change(disks('b', 'c'), 'disks[*].zone', ['disks[*].zone'])).toMatch(/^replace/);
  });
});

test('an imported object is compared only where the configuration says something, and replaced only for what read gave', () => {
  expect(outcome({ size: 's' }, { origin: 'imported' })).toBe('none');
  expect(outcome({ size: 'l' }, { origin: 'imported' })).toBe('update size');
  expect(outcome({ zone: 'b' }, { origin: 'imported' })).toBe('replace zone');
  expect(outcome(APPLIED, { origin: 'imported', applied: { size: 's' } })).toBe('update zone');
});
