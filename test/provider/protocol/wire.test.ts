import { encode, ExtData } from '@msgpack/msgpack';
import fc from 'fast-check';
import { dict } from '../../../provider/core/json';
import { parseJson } from '../../../provider/core/json-parse';
import { writeJson } from '../../../provider/core/json-write';
import { toJson } from '../../../provider/protocol/convert';
import { Schema } from '../../../provider/protocol/schema';
import { Type, Typed, Value } from '../../../provider/protocol/value';
import { decodeValue } from '../../../provider/protocol/wire/decode';
import { encodeValue } from '../../../provider/protocol/wire/encode';
import { fromStored, parseStored } from '../../../provider/protocol/wire/stored';

const roundTrip = (value: Value, type: Type = 'dynamic'): string => writeJson(toJson(decodeValue(encodeValue(value, type), type)));

test('any JSON survives a round trip', () => {
  const examples = [
    '{"__proto__":{"constructor":1,"toJSON":null}}',
    `{"\ufeffkey":"\ufeff${'x'.repeat(1000)}"}`,
    '[9007199254740993,1e40,0.1000000000000000000001]',
    `${'{"a":'.repeat(64)}1${'}'.repeat(64)}`,
  ];
  fc.assert(fc.property(fc.json(), (text) => {
    expect(roundTrip(parseJson(text))).toBe(writeJson(parseJson(text)));
  }), { seed: 1, examples: examples.map((text): [string] => [text]) });
});

test.each([
  [0.1, '0.1'],
  [Math.SQRT2, '1.4142135623730951'],
  [2 ** -30, '0.000000000931322574615478515625'],
  [2 ** 70, '1180591620717411303424'],
  [-9007199254740993n, '-9007199254740993'],
  ['1.10', '1.1'],
])('the number sent as %p is %s', (wire, text) => {
  expect(String(decodeValue(encode(wire, { useBigInt64: true }), 'number'))).toBe(text);
});

test('infinity is refused', () => {
  expect(() => decodeValue(encode(Infinity), 'number')).toThrow('infinite');
});

test('an unknown keeps its refinements and its type', () => {
  const bytes = encode([Buffer.from('"string"'), new ExtData(12, Uint8Array.of(0x81, 1, 0xc2))]);
  expect(encodeValue(decodeValue(bytes, 'dynamic'), 'dynamic')).toEqual(bytes);
});

test('text goes out in the form that Terraform takes', () => {
  expect(roundTrip(dict([['e\u0301', '\ud800']]))).toBe('{"\u00e9":"\ufffd"}');
});

test('a missing attribute is null, and one of the wrong type is named', () => {
  const type: Type = ['object', { constructor: 'string' as Type, names: ['list', 'string'] }];
  expect(roundTrip({}, type)).toBe('{"constructor":null,"names":null}');
  expect(() => encodeValue({ names: [true] }, type)).toThrow('"names"');
});

describe('stored state', () => {
  const schema: Schema = {
    description: '',
    attributes: { value: { type: 'dynamic', description: '' }, name: { type: 'string', description: '' } },
  };
  const read = (text: string): Value => fromStored(parseStored({ json: Buffer.from(text) }), schema);

  test('keeps dynamic types, drops old attributes and nulls new ones', () => {
    expect(read('{"old":1,"value":{"value":{"a":"b"},"type":["map","string"]}}'))
      .toEqual({ value: new Typed(['map', 'string'], { a: 'b' }), name: null });
  });

  test('is refused when it does not fit', () => {
    expect(() => read('{"name":[]}')).toThrow('In "name"');
  });
});
