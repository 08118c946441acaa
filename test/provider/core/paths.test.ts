import fc from 'fast-check';
import { Path } from '../../../provider/core/json';
import {
  canMatch, currentSpelling, EVERY, formatPath, matchesPath, parsePath, selectPaths, Step, valueAt,
} from '../../../provider/core/paths';

const key = fc.oneof(
  fc.string({ unit: fc.constantFrom(...'ab0*.[]"\\ \n\0é😀\ud800'), maxLength: 4 }),
  fc.string({ unit: 'binary', maxLength: 4 }),
);

test.each<[string, Step[]]>([
  ['', []],
  ['a.b', ['a', 'b']],
  ['a[0].b', ['a', 0, 'b']],
  ['a[*].b', ['a', EVERY, 'b']],
  ['a["b.c"]', ['a', 'b.c']],
  ['["a\\"]"][1][2]', ['a"]', 1, 2]],
  ['a[""]', ['a', '']],
])('%j is read and written as its steps', (text, steps) => {
  expect(parsePath(text)).toEqual(steps);
  expect(formatPath(steps)).toBe(text);
});

test.each(['.a', 'a.', 'a..b', 'a[', 'a[]', 'a[-1]', 'a[b]', 'a[0]b', 'a["b]', 'a["\\x"]', 'a]'])('%j is not a path', (text) => {
  expect(parsePath(text)).toBeUndefined();
  expect(selectPaths({ a: [{ b: '' }] }, text)).toEqual([]);
});

test('any steps survive being written and read', () => {
  fc.assert(fc.property(fc.array(fc.oneof(key, fc.nat(), fc.constant(EVERY)), { maxLength: 5 }), (steps) => {
    expect(parsePath(formatPath(steps as Step[]))).toEqual(steps);
  }), { seed: 1, numRuns: 1000 });
});

test('a path as a message spells it can be given to an option', () => {
  fc.assert(fc.property(fc.array(fc.oneof(key, fc.nat(2)), { minLength: 1, maxLength: 4 }), (path) => {
    const wrap = (inner: unknown, step: string | number) =>
      (typeof step === 'string' ? { [step]: inner } : [...Array(step).fill(''), inner]);
    const value = path.reduceRight<unknown>(wrap, 'leaf');
    expect(matchesPath(formatPath(path), path)).toBe(true);
    expect(selectPaths(value, formatPath(path))).toEqual([path]);
    expect(valueAt(value, path)).toBe('leaf');
  }), { seed: 1, numRuns: 500 });
});

test.each<[string, Path, boolean]>([
  ['a.0.b', ['a', 0, 'b'], true],
  ['a[*].b', ['a', 3, 'b'], true],
  ['a[*]', ['a', 'key'], true],
  ['a.b', ['a.b'], true],
  ['a["b.c"]', ['a', 'b', 'c'], false],
  ['a[1].b', ['a', 0, 'b'], false],
  ['a', ['a', 'b'], false],
  ['a.*', ['a', 'b'], false],
])('whether %j matches %j', (text, path, matches) => expect(matchesPath(text, path)).toBe(matches));

const VALUE = {
  'disks': [{ zone: 'a' }, {}, { zone: 'b' }],
  'tags': { 'x.y': '1', 'x': { y: '2' } },
  'n[0]': '',
  'none': [],
  'unset': null,
};

test.each<[string, Path[]]>([
  ['disks[*].zone', [['disks', 0, 'zone'], ['disks', 2, 'zone']]],
  ['disks.2.zone', [['disks', 2, 'zone']]],
  ['tags[*]', [['tags', 'x.y'], ['tags', 'x']]],
  ['tags.x.y', [['tags', 'x.y']]],
  ['tags["x"].y', [['tags', 'x', 'y']]],
  ['n[0]', [['n[0]']]],
  ['disks[3]', []],
  ['disks.length', []],
  ['constructor', []],
  ['', []],
])('%j selects %j', (text, paths) => expect(selectPaths(VALUE, text)).toEqual(paths));

test.each([
  ['disks.2.zone', 'disks[2].zone'], ['tags.x.y', 'tags["x.y"]'], ['n[0]', '["n[0]"]'], ['["disks"].0', 'disks[0]'],
  ['disks[0].zone', undefined], ['disks[*].zone', undefined], ['tags["x"].y', undefined], ['absent.0', undefined], ['a[', undefined],
])('the current spelling of %j is %j', (text, current) => expect(currentSpelling(VALUE, text)).toBe(current));

test('a number after a dot is the current spelling of a key in a map', () => {
  expect(currentSpelling({ ports: { 80: 'web' } }, 'ports.80')).toBeUndefined();
});

test('a path ends at a value that cannot be looked into', () => {
  const isOpaque = (value: unknown) => value === '?';
  expect(selectPaths({ disks: '?' }, 'disks[*].zone', isOpaque)).toEqual([['disks']]);
  expect(valueAt({ disks: '?' }, ['disks', 0], isOpaque)).toBe('?');
  expect(valueAt({ disks: '?' }, ['disks', 0])).toBeNull();
  expect(canMatch('?', 'anything', isOpaque)).toBe(true);
});

test.each([
  ['disks[0].zone', true], ['none[*].zone', true], ['unset.zone', true], ['dsks', false], ['disks[0].zoen', false], ['a[', false],
])('whether %j can match', (text, can) => expect(canMatch(VALUE, text)).toBe(can));
