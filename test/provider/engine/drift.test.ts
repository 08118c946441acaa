import { Json } from '../../../provider/core/json';
import { fromPlain } from '../../../provider/core/json-plain';
import { formatPath } from '../../../provider/core/paths';
import { DriftDetector } from '../../../provider/engine/drift';
import { fixesForDrift } from '../../../provider/engine/drift-advice';
import { Lifecycle } from '../../../provider/engine/lifecycle';
import { newRecord } from '../../../provider/engine/record';
import { respelled } from '../../../provider/engine/respell';
import { shapeOf } from '../../../provider/schema/shape';
import { declaredAt } from '../../../provider/sdk/typed/declared';
import { renamedPath } from '../../../provider/sdk/typed/renames';
import { seeded } from '../../support/random';
import { list, object, text } from '../../support/schemas';

const WITHOUT_NORMALIZE = { can: () => false } as unknown as Lifecycle;

function detectorFor(properties?: object, settings = {}): DriftDetector {
  const shape = properties && shapeOf(object(properties));
  return new DriftDetector({ settings, declaredAt: shape && ((path) => declaredAt(shape, path)) }, WITHOUT_NORMALIZE);
}

/** Writes `sent`, and reads `read` back. `driftIn` gives the paths that a later read shows as drift. */
async function afterWrite(sent: unknown, read: unknown, detector = detectorFor()) {
  const applied = fromPlain(sent);
  const { learned, drift } = await detector.inspect({ applied }, fromPlain(read), 'create');
  const driftIn = async (later: unknown) =>
    (await detector.inspect({ applied, learned }, fromPlain(later))).drift.map(({ path }) => formatPath(path));
  return { learned, drift, driftIn };
}

test.each([
  [['case'], 'Alice', 'alice', 'alicia'],
  [['space'], 'key\n', 'key', 'KEY'],
  [['slash'], 'https://a.test', 'https://a.test/', 'https://a.test/b'],
  [['space', 'hash', 'case'], ' #FF0000', 'ff0000', 'ff0001'],
  [['order'], ['b', 'a', 'a'], ['a', 'a', 'b'], ['a', 'b', 'b']],
  [['instant'], '2030-01-01T01:00:00+01:00', '2030-01-01T00:00:00.000Z', '2030-01-01T00:00:00.000001Z'],
  [['text'], 8080, '8080', '8081'],
  [['text'], 'true', true, false],
  [['json'], '{ "b": [1, 2], "a": 1 }', '{"a":1,"b":[1,2]}', '{"a":1,"b":[2,1]}'],
  [['mask'], 'hunter2', '*****', 'hunter3'],
  [['mask'], 'sk-12345678', 'sk-****78', 'sk-****99'],
])('%j is learned from %j and %j, and %j is still drift', async (rewrites, sent, read, changed) => {
  const { learned, driftIn } = await afterWrite({ it: sent }, { it: read });
  expect(learned).toEqual({ it: rewrites });
  expect(await driftIn({ it: read })).toEqual([]);
  expect(await driftIn({ it: changed })).toHaveLength(1);
  expect(await driftIn({})).toEqual(['it']);
});

test.each([
  ['1.10', '1.1'], ['007', 7], ['a b', 'ab'], ['', null], ['', '***'], ['secret', '*'], ['old', '(secret)'], [0, false],
  [['a', 'a'], ['a']], ['2030-01-01T00:00:00', '2030-01-01T00:00:00Z'], ['2030-02-30T00:00:00Z', '2030-03-02T00:00:00Z'],
])('nothing is learned from %j and %j', async (sent, read) => {
  expect(await afterWrite({ it: sent }, { it: read })).toMatchObject({ learned: undefined, drift: [{ path: ['it'] }] });
});

test('a rewrite holds only where it was seen, and state stays small for a long list', async () => {
  const few = await afterWrite({ a: ['X', 'y'], b: 'z' }, { a: ['x', 'y'], b: 'z' });
  expect(await few.driftIn({ a: ['x', 'Y'], b: 'Z' })).toEqual(['a[1]', 'b']);
  const hosts = Array.from({ length: 3000 }, (_, index) => ({ host: `Host${index}`, port: 80 }));
  const read = hosts.map(({ host }) => ({ host: host.toLowerCase(), port: 80, up: true })).reverse();
  const many = await afterWrite({ hosts }, { hosts: read });
  expect(many.learned).toEqual({ 'hosts': ['order'], 'hosts[*].host': ['case'] });
});

test('what is learned never hides a real change', async () => {
  const below = seeded(11);
  const pick = <T>(items: readonly T[]): T => items[below(items.length)];
  // A leaf's meaning is a number, and few are in use, so that list items are often alike. Each kind has two spellings of it.
  const kinds: [(n: number) => unknown, (n: number) => unknown][] = [
    [(n) => `w${n}`, (n) => `w${n}`],
    [(n) => `Word${n}`, (n) => `word${n}`],
    [(n) => `#A${n}/ `, (n) => `a${n}`],
    [(n) => `2030-01-01T02:00:00.${n}1+02:00`, (n) => `2030-01-01T00:00:00.${n}100Z`],
    [(n) => n, (n) => String(n)],
    [(n) => `{ "a": ${n}, "b": 0 }`, (n) => `{"b":0,"a":${n}}`],
    [(n) => `secret-${n}`, (n) => `****-${n}`],
  ];
  /** `meaning` is equal for two values exactly when they are the same to the server. */
  type Value = { sent: unknown; read: unknown; meaning: string; changed(): Value };
  const replaced = (items: Value[], at = below(items.length)) => items.map((item, index) => (index === at ? item.changed() : item));
  const typeOf = (depth: number): (() => Value) => {
    const choice = depth === 0 ? 1 : depth > 3 ? 0 : below(3);
    if (choice === 0) {
      const [sent, read] = pick(kinds);
      const leaf = (n: number): Value =>
        ({ sent: sent(n), read: read(n), meaning: String(n), changed: () => leaf((n + 1 + below(2)) % 3) });
      return () => leaf(below(3));
    }
    if (choice === 1) {
      const types = Array.from({ length: 1 + below(3) }, () => typeOf(depth + 1));
      const of = (parts: Value[]): Value => ({
        sent: { ...parts.map(({ sent }) => sent) },
        read: { ...parts.map(({ read }) => read), added: 'default' },
        meaning: `{${parts.map(({ meaning }) => meaning).join()}}`,
        changed: () => of(replaced(parts)),
      });
      return () => of(types.map((make) => make()));
    }
    const [item, sorts] = [typeOf(depth + 1), below(2) === 0];
    const of = (items: Value[]): Value => {
      const kept = sorts ? [...items].sort((left, right) => (left.meaning < right.meaning ? -1 : 1)) : items;
      const changed = () => of(items.length === 0 ? [item()] : pick([replaced(items), items.slice(1), [...items].reverse()]));
      const meaning = `[${kept.map((one) => one.meaning).join()}]`;
      return { sent: items.map(({ sent }) => sent), read: kept.map(({ read }) => read), meaning, changed };
    };
    return () => of(Array.from({ length: below(4) }, item));
  };

  let changes = 0;
  for (let round = 0; round < 1500; round++) {
    const value = typeOf(0)();
    const { drift, driftIn } = await afterWrite(value.sent, value.read);
    const sample = { sent: value.sent, read: value.read };
    expect({ ...sample, drift, later: await driftIn(value.read) }).toEqual({ ...sample, drift: [], later: [] });
    for (const changed of [value.changed(), value.changed().changed()].filter(({ meaning }) => meaning !== value.meaning)) {
      changes++;
      if ((await driftIn(changed.read)).length === 0) throw new Error(`Hidden: ${JSON.stringify({ ...sample, changed: changed.read })}`);
    }
  }
  expect(changes).toBeGreaterThan(2000);
});

describe('x-compare', () => {
  test('declares a rewrite, so nothing needs to be learned', async () => {
    const detector = detectorFor({
      names: list(text, { 'x-compare': 'ignore-case' }),
      tags: list(text, { 'x-compare': 'unordered' }),
      at: { ...text, 'x-compare': 'date-time' },
      policy: { ...text, 'x-compare': 'json' },
    });
    const sent = { names: ['A', 'B'], tags: ['a', 'b'], at: '2030-01-01', policy: '[ 1 ]' };
    const { learned, driftIn } = await afterWrite(sent, sent, detector);
    expect(learned).toBeUndefined();
    expect(await driftIn({ names: ['a', 'b'], tags: ['b', 'a'], at: '2030-01-01T00:00:00Z', policy: '[1]' })).toEqual([]);
    expect(await driftIn({ ...sent, names: ['B', 'A'], tags: ['A', 'b'] })).toEqual(['names[0]', 'names[1]', 'tags[0]']);
  });

  test('exact learns nothing', async () => {
    const detector = detectorFor({ it: list(text, { 'x-compare': 'exact' }) });
    for (const it of [['b', 'A'], ['a', 'b']]) {
      expect(await afterWrite({ it: ['A', 'b'] }, { it }, detector)).toMatchObject({ learned: undefined, drift: expect.arrayContaining([
        expect.objectContaining({ path: ['it', 0] }),
      ]) });
    }
  });

  test('refuses a value that it does not know', () => {
    expect(() => detectorFor({ it: { ...text, 'x-compare': 'ignorecase' } })).toThrow('"x-compare": "ignorecase"');
  });
});

test.each([
  ['the spelling that read gives', 'Foo', 'foo', 'foo', [], 'Foo'],
  ['another spelling', 'Foo', 'foo', 'FOO', [], 'FOO'],
  ['another spelling that would replace the object', 'Foo', 'foo', 'FOO', ['it'], 'Foo'],
  ['another value', 'Foo', 'foo', 'Bar', ['it'], 'Bar'],
  ['a masked value', 'one', '***', 'two', ['it'], 'two'],
  ['a sorted list that loses a key', [{ a: 'y', b: 'z' }, { a: 'x' }], [{ a: 'x' }, { a: 'y', b: 'z' }], [{ a: 'x' }, { a: 'y' }], ['it'],
    [{ a: 'x' }, { a: 'y' }]],
])('an edit to %s', async (_, sent, read, edited, replaceOn, expected) => {
  const { learned } = await afterWrite({ it: sent }, { it: read });
  const record = { ...newRecord('1', 'created', fromPlain({ it: sent })), outputs: { it: fromPlain(read) }, learned };
  expect(await respelled(record, fromPlain({ it: edited }), { replaceOn }, detectorFor(), true)).toEqual({ it: expected });
});

test('what is learned follows a renamed property', () => {
  const shape = shapeOf(object({ rules: list(object({ host: { ...text, 'x-renamed-from': 'name' } }), { 'x-renamed-from': 'items' }) }));
  expect(renamedPath(shape, ['items', 0, 'name'])).toEqual(['rules', 0, 'host']);
});

test.each([
  ['"x-read-as": "login"', { it: text }, { login: 'A' }],
  ['"writeOnly": true', { it: text }, {}],
  ['"x-compare": "ignore-case"', { it: { ...text, 'x-compare': 'exact' } }, { it: 'a' }],
  ['"x-replace": true', { it: text }, { it: 'old' }],
  ['replaceOn (replace_on) to include "it"', undefined, { it: 'old' }],
  ['onNormalize', undefined, { it: 'B' }],
  ['ignoreDrift (ignore_drift) to include "it"', undefined, {}],
])('a warning offers %s', async (cure, properties, read) => {
  const detector = detectorFor(properties);
  const [applied, real, previous]: Json[] = [{ it: 'A' }, read, { it: 'old' }].map((value) => fromPlain(value));
  const advice = fixesForDrift((await detector.inspect({ applied }, real, 'update')).drift, { applied, real, previous }, detector);
  expect(advice).toContain(cure);
  if (!properties) expect(advice).not.toContain('x-');
});
