import fc from 'fast-check';
import { JsonError } from '../../../provider/core/json-error';
import { parseJson } from '../../../provider/core/json-parse';
import { writeJson } from '../../../provider/core/json-write';

const SEEDED = { seed: 1, numRuns: 500 };

/** Both parsers' results in one form, with no negative zero. */
const builtIn = (text: string): unknown => JSON.parse(text, (_key, value) => value === 0 ? 0 : value);
const ours = (text: string): unknown => builtIn(writeJson(parseJson(text)));

test('reads what JSON.parse reads', () => {
  fc.assert(fc.property(fc.jsonValue({ stringUnit: 'binary' }), fc.constantFrom('', '\t', ' \r\n'), (value, indent) => {
    const text = JSON.stringify(value, null, indent);
    expect(ours(text)).toEqual(builtIn(text));
  }), SEEDED);
});

test('agrees with JSON.parse on damaged text', () => {
  const damage = fc.constantFrom('', ...'{}[]",:\\-+.0eu \n\u0000\u00a0');
  fc.assert(fc.property(fc.json({ maxDepth: 2 }), fc.nat(), fc.nat(2), damage, (json, position, removed, added) => {
    const at = position % (json.length + 1);
    const text = json.slice(0, at) + added + json.slice(at + removed);
    fc.pre(!/e[+-]?\d{4}/i.test(text));
    let expected: unknown;
    try {
      expected = builtIn(text);
    } catch {
      expect(() => parseJson(text)).toThrow(JsonError);
      return;
    }
    expect(ours(text)).toEqual(expected);
  }), { ...SEEDED, numRuns: 3000 });
});

test('keeps every digit, special keys, and the last of duplicate keys', () => {
  expect(writeJson(parseJson('{"a":1,"__proto__":{"x":1.50e1},"a":9007199254740993.000000000000000001}')))
    .toBe('{"__proto__":{"x":15},"a":9007199254740993.000000000000000001}');
});

test.each([
  [' \n', 'empty'],
  ['{\n  // hunter2\n}', 'comment, which JSON does not allow (line 2, column 3)'],
  ['["hunter2", ]', 'trailing comma, which JSON does not allow (line 1, column 11)'],
  ["{'hunter2': 1}", 'single quote'],
  ['{“hunter2”: 1}', 'curly quote'],
  ['{hunter2: 1}', 'key in double quotes'],
  ['{"hunter2": None}', 'Python'],
  ['[NaN]', 'NaN'],
  ['[-Infinity]', 'Infinity'],
  ['hunter2\n{}', 'text where the JSON value should start'],
  ['{}\nhunter2', 'text after'],
  ['{}\n{}', 'several'],
  ['1\n2\n', 'several'],
  ['\u001b[1m{}', 'ANSI'],
  ['"C:\\hunter2"', 'backslash'],
  ['"hunter2\n"', 'line break'],
  ['[007]', 'leading zero'],
  ['1e1001', 'exponent'],
])('names what is wrong with %j, and does not quote it', (text, cause) => {
  expect(() => parseJson(text)).toThrow(cause);
  expect(() => parseJson(text)).not.toThrow('hunter2');
});

test('recognises input that was cut off at any point', () => {
  const text = '{"a": [true, null, -1.5e+3, "\\u00e9\\n"]}';
  for (let length = 1; length < text.length; length++) expect(() => parseJson(text.slice(0, length))).toThrow('cut off');
});

test('takes 64 levels and no more', () => {
  const nested = (depth: number): string => '['.repeat(depth) + ']'.repeat(depth);
  expect(writeJson(parseJson(nested(64)))).toBe(nested(64));
  expect(() => parseJson(nested(65))).toThrow('limit of 64 levels');
});

test('refuses short text whose numbers would fill the memory', () => {
  expect(() => parseJson(`[${'1e1000,'.repeat(10_000)}0]`)).toThrow('limit of 8 MiB');
});

test.each(['note\n{}', '{}\nnote'])('the error for %j says nothing of logs, as files and HTTP responses have none', (text) => {
  expect(() => parseJson(text)).toThrow(/^found text (?!.*log)/);
});
