import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { dict } from '../../../provider/core/json';
import { parseJson } from '../../../provider/core/json-parse';
import { fromPlain, toPlain } from '../../../provider/core/json-plain';
import { hashOf, writeJson } from '../../../provider/core/json-write';

test('sorts keys by their UTF-8 bytes', () => {
  const key = fc.string({ unit: fc.constantFrom('a', '1', '9', 'é', '\uffff', '😀', '😁'), maxLength: 3 });
  fc.assert(fc.property(fc.uniqueArray(key), (keys) => {
    const sorted = [...keys].sort((left, right) => Buffer.compare(Buffer.from(left), Buffer.from(right)));
    expect(writeJson(dict(keys.map((name) => [name, null])))).toBe(`{${sorted.map((name) => `"${name}":null`).join()}}`);
  }), { seed: 1 });
});

test('hashes the text that Go writes', () => {
  expect(hashOf(parseJson('{"foo":"bar"}'))).toBe('7a38bf81f383f69433ad6e900d35b3e2385593f76a7b7ab5d4355b8ba41ee24b');
  const go = '"\\u003c\\u003e\\u0026\\u2028\\u2029\\b\\f\\n\\u001f\u007fé/"';
  expect(hashOf('<>&\u2028\u2029\b\f\n\u001f\u007fé/')).toBe(createHash('sha256').update(go).digest('hex'));
});

describe('plain values', () => {
  test('survive a round trip', () => {
    fc.assert(fc.property(fc.json(), (text) => {
      const json = parseJson(text);
      expect(writeJson(fromPlain(toPlain(json)))).toBe(writeJson(json));
    }), { seed: 1 });
  });

  test('hold a large integer as a bigint', () => {
    expect(toPlain(parseJson('[9007199254740991, 9007199254740993, 0.5]'))).toEqual([9007199254740991, 9007199254740993n, 0.5]);
  });

  test('have __proto__ as an ordinary key', () => {
    const text = '{"__proto__":{"a":1}}';
    expect(JSON.stringify(toPlain(parseJson(text)))).toBe(text);
    expect(writeJson(fromPlain(JSON.parse(text)))).toBe(text);
  });

  test('follow JSON.stringify', () => {
    const shared = { a: 1 };
    const value = { a: undefined, b: [undefined, Math.max], c: new Date(0), d: Object('boxed'), e: [shared, shared], f: new Array(1) };
    expect(writeJson(fromPlain(value))).toBe(JSON.stringify(value));
  });

  test('are refused with a path', () => {
    const cycle: Record<string, unknown> = {};
    cycle['my self'] = [cycle];
    expect(() => fromPlain({ a: { b: [1, NaN] } })).toThrow('a.b[1] is NaN');
    expect(() => fromPlain(cycle)).toThrow('["my self"][0] refers back');
    expect(() => fromPlain(JSON.parse('['.repeat(65) + ']'.repeat(65)))).toThrow('limit of 64 levels');
    expect(() => fromPlain(undefined)).toThrow('is undefined');
  });
});
