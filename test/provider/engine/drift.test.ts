import { render } from '../../../provider/core/diagnostic';
import { Decimal } from '../../../provider/core/decimal';
import { Json, JsonObject } from '../../../provider/core/json';
import { fromPlain } from '../../../provider/core/json-plain';
import { formatPath } from '../../../provider/core/paths';
import { DriftDetector } from '../../../provider/engine/drift/detector';
import { fixesForDrift } from '../../../provider/engine/drift/advice';
import { unchangedBy } from '../../../provider/engine/drift/ignored-update';
import { Lifecycle } from '../../../provider/engine/lifecycle';
import { newRecord } from '../../../provider/engine/record';
import { respelled } from '../../../provider/engine/drift/respell';
import { shapeOf } from '../../../provider/schema/build-shape';
import { declaredAt } from '../../../provider/resources/typed/declared';
import { renamedPath } from '../../../provider/resources/typed/renames';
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
  [['mask'], 'hunter2', '[redacted]', '*****'],
  [['case'], 'Alice', 'alice', 'ALICE'],
  [['zeros'], '10.5', '10.50', '10.500'],
  [['zeros'], '10.00', '10', '100'],
  [['float'], Decimal.parse('33.333333333333333333333'), 100 / 3, 33.333333333333343],
  [['float'], 0.1, 0.10000000149011612, 0.1000001],
  [['float'], 100 / 3, 33.333332, 33.33333],
])('%j is learned from %j and %j, and %j is still drift', async (rewrites, sent, read, changed) => {
  const { learned, driftIn } = await afterWrite({ it: sent }, { it: read });
  expect(learned).toEqual({ it: expect.arrayContaining([...rewrites, expect.stringMatching(/^(read|list):\w{16}$/)]) });
  expect(learned?.it).toHaveLength(rewrites.length + 1);
  expect(await driftIn({ it: read })).toEqual([]);
  expect(await driftIn({ it: changed })).toHaveLength(1);
  expect(await driftIn({})).toEqual(['it']);
});

test.each([
  ['1.1.0', '1.1'], [100 / 3, 33.33], [1000000001, 1000000002], ['a', null],
  ['007', 7], ['a b', 'ab'], ['', '***'], ['secret', '*'], ['old', '(secret)'], [0, false],
  [['a', 'a'], ['a']], ['2030-01-01T00:00:00', '2030-01-01T00:00:00Z'], ['2030-02-30T00:00:00Z', '2030-03-02T00:00:00Z'],
])('nothing is learned from %j and %j', async (sent, read) => {
  expect(await afterWrite({ it: sent }, { it: read })).toMatchObject({ learned: undefined, drift: [{ path: ['it'] }] });
});

test.each([[false, true], [0, 1], ['', 'a'], [[], ['a']], [{}, 'a'], [{ on: false }, { on: true }]])(
  '%j may read as absent, in a shuffled list too, and %j is still drift',
  async (empty, changed) => {
    const { drift, driftIn } = await afterWrite({ it: empty, all: [{ n: 1, it: empty }, { n: 2 }] }, { all: [{ n: 2 }, { n: 1 }] });
    expect(drift).toEqual([]);
    expect(await driftIn({ it: changed, all: [{ n: 1 }, { n: 2 }] })).toEqual([expect.stringMatching(/^it/)]);
    expect(await (await afterWrite({ it: empty }, { it: empty })).driftIn({})).toEqual(['it']);
  },
);

test('the kinds that release 0.2.0 learned become exact at a refresh, except where there is drift', async () => {
  const detector = detectorFor();
  const applied = fromPlain({ a: 'Ann', b: ['Bob'], c: 'Cy', d: 'Di' });
  const refresh = (learned, real: object) => detector.inspect({ applied, learned }, fromPlain(real));
  const first = await refresh({ 'a': ['case'], 'b[0]': ['case'], 'c': ['case'], 'd': ['case'] }, { a: 'ann', b: ['bob'], c: 'Cy', d: 'x' });
  expect(first.drift.map(({ path }) => path)).toEqual([['d']]);
  expect((await refresh(first.learned, { a: 'ann', b: ['bob'], c: 'Cy', d: 'di' })).drift).toEqual([]);
  expect((await refresh(first.learned, { a: 'ANN', b: ['BOB'], c: 'cy', d: 'Di' })).drift).toHaveLength(3);
});

describe('the read after an update', () => {
  /** `first` was applied and read as `firstRead`. Gives the paths that the update to `sent` has left as they were. */
  async function unchanged(first: unknown, firstRead: unknown, sent: unknown, read: unknown, detector = detectorFor()) {
    const { learned } = await afterWrite(first, firstRead, detector);
    const before = { ...newRecord('1', 'created', fromPlain(first)), outputs: fromPlain(firstRead) as JsonObject, learned };
    return (await unchangedBy(before, fromPlain(sent), fromPlain(read), detector)).map(({ path }) => formatPath(path));
  }

  test.each([
    [['a', 'b'], ['a', 'b'], ['b', 'a']],
    [['b', 'a', 'c'], ['a', 'b', 'c'], ['c', 'b', 'a']],
    [['a'], ['a'], ['a', 'b']],
    [[{ a: 'x', b: 'y' }], [{ a: 'x', b: 'y' }], [{ a: 'x', b: 'Y' }]],
    ['/srv/App', '/srv/App', '/srv/app'],
    ['0 1 * * * job', '0 1 * * * job', '#0 1 * * * job'],
    ['Alice', 'alice', 'ALICE'],
    ['Alice', 'alice', 'Bob'],
    ['1.10', '1.10', '1.1'],
    [16777216, 16777216, 16777217],
    [true, true, false],
    [false, undefined, true],
    [undefined, undefined, 'new'],
    ['set', 'set', undefined],
    ['sk-12345678', 'sk-****78', 'sk-12345699'],
  ])('shows a failure when %j, read as %j, stays so after an edit to %j', async (first, read, sent) => {
    const [before, old, wanted, now] = JSON.parse(JSON.stringify([first, read, sent, read].map((it, index) => ({ it, n: index > 1 }))));
    expect(await unchanged(before, old, wanted, now)).toEqual(['it']);
  });

  test.each([
    ['Alice', 'alice', 'Bob', 'bob'],
    ['Alice', 'alice', 'alice', 'alice'],
    [['A', 'B'], ['a', 'b'], ['C', 'A'], ['a', 'c']],
    [[{ a: 'x' }], [{ a: 'x' }], [{ a: 'x', b: 'Y' }], [{ a: 'x', b: 'y' }]],
    ['one', '***', 'two', '***'],
    ['one', '***', undefined, '***'],
    [true, true, false, undefined],
    [undefined, undefined, false, undefined],
    [false, false, undefined, false],
    ['set', 'set', undefined, 'default'],
    [100 / 3, 100 / 3, Decimal.parse('33.333333333333333333333'), 100 / 3],
  ])('shows none when %j, read as %j, is edited to %j and read as %j', async (...values) => {
    const [first, firstRead, sent, read] = values.map((it) => (it === undefined ? {} : { it }));
    expect(await unchanged(first, firstRead, sent, read)).toEqual([]);
  });

  describe('of a list, one of whose items loses a key,', () => {
    const [web, bare, other, added] = [{ name: 'web', note: 'old' }, { name: 'web' }, { name: 'db', note: 'old' }, { name: 'mail' }];
    test.each([
      ['moves', [other, bare], 1],
      ['follows a new item', [added, bare, other], 1],
      ['is the only one left', [bare], 0],
    ])('shows that the key has stayed when the item %s', async (_, sent, index) => {
      const reading = (item: object) => ({ it: sent.map((each) => (each === bare ? item : each)) });
      const after = (item: object) => unchanged({ it: [web, other] }, { it: [web, other] }, { it: sent }, reading(item));
      expect(await after(web)).toEqual([`it[${index}].note`]);
      expect([await after(bare), await after({ ...bare, note: 'default' })]).toEqual([[], []]);
    });

    test.each([
      ['an added item', [bare], [added, web], [web]],
      ['a swap', [other, bare], [web, { name: 'db' }], [other, web]],
      ['a list that the server sorts', [bare, added], [other, other], [added, web]],
    ])('does not take the server\'s own key for a removed one, in the repair of %s', async (_, ...lists) => {
      const [applied, observed, real] = lists.map((it) => fromPlain({ it }) as JsonObject);
      const before = { ...newRecord('1', 'created', applied), observed, outputs: observed };
      expect(await unchangedBy(before, applied, real, detectorFor())).toEqual([]);
    });

    test('does not take a removed item for the one that stays', async () => {
      expect(await unchanged({ it: [web, bare] }, { it: [web, web] }, { it: [bare] }, { it: [web] })).toEqual([]);
    });
  });

  test('names an ignored edit of one item, beside one that was made', async () => {
    expect(await unchanged({ it: ['A', 'b'] }, { it: ['A', 'b'] }, { it: ['a', 'c'] }, { it: ['A', 'c'] })).toEqual(['it[0]']);
    const [old, next] = [{ it: [{ a: 'x', b: 'y' }] }, { it: [{ a: 'z' }] }];
    expect(await unchanged(old, old, next, { it: [{ a: 'z', b: 'y' }] })).toEqual(['it[0].b']);
  });

  test('accepts x-compare, ignoreDrift and a default', async () => {
    const properties = { a: { ...text, 'x-compare': 'ignore-case' }, b: text, c: { ...text, 'x-server-default': 'on' } };
    const old = { a: 'x', b: 'old', c: 'on' };
    expect(await unchanged(old, old, { a: 'X', b: 'new' }, old, detectorFor(properties, { ignore_drift: ['b'] }))).toEqual([]);
  });
});

test('a rewrite holds only where it was seen, in a long list too', async () => {
  const few = await afterWrite({ a: ['X', 'y'], b: 'z' }, { a: ['x', 'y'], b: 'z' });
  expect(await few.driftIn({ a: ['x', 'Y'], b: 'Z' })).toEqual(['a[1]', 'b']);
  const hosts = Array.from({ length: 3000 }, (_, index) => ({ host: `Host${index}`, port: 80 }));
  const read = hosts.map(({ host }) => ({ host: host.toLowerCase(), port: 80, up: true })).reverse();
  const many = await afterWrite({ hosts }, { hosts: read });
  expect(await many.driftIn({ hosts: read })).toEqual([]);
  expect(await many.driftIn({ hosts: [{ ...read[0], host: 'HOST2999' }, ...read.slice(1)] })).toEqual(['hosts[2999].host']);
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
  ['the spelling that read gives', 'Foo', 'foo', 'foo', 'Foo'],
  ['another spelling', 'Foo', 'foo', 'FOO', 'FOO'],
  ['the order that read gives', ['b', 'c', 'a'], ['a', 'b', 'c'], ['a', 'b', 'c'], ['b', 'c', 'a']],
  ['that order, without the keys that read adds', [{ a: 'y' }, { a: 'x' }], [{ a: 'x', id: '1' }, { a: 'y', id: '2' }],
    [{ a: 'x' }, { a: 'y' }], [{ a: 'y' }, { a: 'x' }]],
  ['another order', ['b', 'c', 'a'], ['a', 'b', 'c'], ['c', 'b', 'a'], ['c', 'b', 'a']],
  ['a masked value', 'one', '***', 'two', 'two'],
  ['a sorted list that loses a key', [{ a: 'y', b: 'z' }, { a: 'x' }], [{ a: 'x' }, { a: 'y', b: 'z' }], [{ a: 'x' }, { a: 'y' }],
    [{ a: 'x' }, { a: 'y' }]],
])('an edit to %s', async (_, sent, read, edited, expected) => {
  const { learned } = await afterWrite({ it: sent }, { it: read });
  const record = { ...newRecord('1', 'created', fromPlain({ it: sent })), outputs: { it: fromPlain(read) }, learned };
  expect(await respelled(record, fromPlain({ it: edited }), detectorFor(), true)).toEqual({ it: expected });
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
  const [applied, real]: Json[] = [{ it: 'A' }, read].map((value) => fromPlain(value));
  const advice = render(fixesForDrift((await detector.inspect({ applied }, real)).drift, { applied, real, isUnchanged: true }, detector));
  expect(advice).toContain(cure);
  if (!properties) expect(advice).not.toContain('x-');
});
