import { Json, JsonObject } from '../../../provider/core/json';
import { fromPlain } from '../../../provider/core/json-plain';
import { attributeNames } from '../../../provider/schema/names';
import { shapeOf } from '../../../provider/schema/build-shape';
import { isSecret, Shape } from '../../../provider/schema/shape';
import { parseDocument } from '../../../provider/schema/documents/parse';
import { differences } from '../../../provider/engine/drift/compare';
import { toJson } from '../../../provider/protocol/convert';
import { aligned } from '../../../provider/resources/typed/real';
import { attributesOf, desiredOf } from '../../../provider/resources/typed/values';
import { seeded } from '../../support/random';
import { list, object, text } from '../../support/schemas';

const shapeFor = (schema: object, $defs = {}): Shape => shapeOf({ ...object({ it: schema }), $defs }).properties[0].shape;

test('names become snake case, and a clash gets an underscore', () => {
  const names = ['userID', 'user_id', 'user-id', 'HTTPServer', 'count', 'provider', 'id', '2fa', 'größe', 'café', '名前'];
  expect(Object.fromEntries(attributeNames(names, true))).toMatchObject({
    'user_id': 'user_id',
    'user-id': 'user_id_',
    'userID': 'user_id__',
    'HTTPServer': 'http_server',
    'count': 'count_',
    'provider': 'provider_',
    'id': 'id_',
    '2fa': '_2fa',
    'café': 'cafe',
    '名前': 'property',
  });
  expect(attributeNames(['count'], false).get('count')).toBe('count');
});

test.each([
  ['a list of passwords', list({ ...text, format: 'password' }), true],
  ['a choice with a secret behind two references', { oneOf: [text, { $ref: '#/$defs/login' }] }, true],
  ['lists of lists of objects with a secret', list(list({ $ref: '#/$defs/login' })), true],
  ['a choice without one', { oneOf: [text, list(text)] }, false],
])('%s is hidden whole, or not', (_, schema, expected) => {
  const $defs = { login: object({ key: { $ref: '#/$defs/key' } }), key: { ...text, writeOnly: true } };
  expect(isSecret(shapeFor(schema, $defs))).toBe(expected);
});

test('a schema reads the same as people type and save it', () => {
  const read = (yaml: string) => shapeOf(parseDocument(Buffer.from(yaml), 'user.yaml') as JsonObject);
  expect(read('\ufefftype: Object\rproperties:\r  pin: { type: ["String ", null], writeOnly: yes, maxLength: "4" }\r'))
    .toEqual({
      ...read('type: object\nproperties:\n  pin: { type: [string, "null"], writeOnly: true, maxLength: 4 }'),
      keywords: expect.anything(),
    });
});

test('a set has no drift when its elements can be paired in any way', () => {
  const shape = shapeFor(list(object({ a: text, b: text }), { uniqueItems: true }));
  const desired = fromPlain([{ a: '1' }, { a: '1', b: '2' }]);
  expect(differences(desired, aligned(shape, fromPlain([{ a: '1', b: '2' }, { a: '1', b: 'default' }]), desired))).toEqual([]);
  expect(differences(desired, aligned(shape, fromPlain([{ a: '1', b: '2' }, { a: '9' }]), desired))).toHaveLength(2);
});

test('random values of random schemas come back from attributes as they went in', () => {
  const below = seeded(5);
  const names = ['userID', 'user_id', 'count', 'id', 'constructor', '__proto__', 'a b', 'é', '0'];
  type Sample = [schema: object, make: () => unknown];
  const objectOf = (depth: number): Sample => {
    const parts = [...new Set([0, 1, 2].map(() => names[below(names.length)]))].map((name) => [name, ...sample(depth + 1)] as const);
    const make = () => Object.fromEntries(parts.filter(() => below(4) > 0).map(([name, , value]) => [name, value()]));
    return [object(Object.fromEntries(parts.map(([name, schema]) => [name, schema]))), make];
  };
  const sample = (depth: number): Sample => {
    const kind = below(depth > 3 ? 4 : 9);
    if (kind === 0) return [text, () => ['', '1', 'true', '${a}'][below(4)]];
    if (kind === 1) return [{ type: ['number', 'null'] }, () => below(100) / 4];
    if (kind === 2) return [{ type: 'boolean' }, () => below(2) === 0];
    if (kind === 3) return [{}, () => [1, 'a', { someKey: [null, true] }][below(3)]];
    if (kind > 6) return objectOf(depth);
    const [item, make] = sample(depth + 1);
    if (kind === 4) return [{ type: 'object', additionalProperties: item }, () => ({ [names[below(names.length)]]: make() })];
    return [list(item, { uniqueItems: kind === 5 }), () => Array.from({ length: below(4) }, make)];
  };
  for (let round = 0; round < 500; round++) {
    const [schema, make] = objectOf(0);
    const shape = shapeOf(schema as JsonObject);
    const value = fromPlain(make());
    const roundTrip = (json: Json): Json => toJson(desiredOf(shape, attributesOf(shape, json, () => null)));
    const back = roundTrip(value);
    expect([differences(value, aligned(shape, back, value)), differences(back, aligned(shape, value, back))]).toEqual([[], []]);
    expect(roundTrip(back)).toEqual(back);
  }
});

test('x-sensitive alone makes a property sensitive', () => {
  expect([true, false].map((flag) => isSecret(shapeFor({ ...text, 'x-sensitive': flag })))).toEqual([true, false]);
});
