import { messageOf } from '../../../provider/core/diagnostic';
import { fromPlain, toPlain } from '../../../provider/core/json-plain';
import { Schema_NestedBlock_NestingMode as Nesting } from '../../../provider/protocol/generated/tfplugin6_pb';
import { UNKNOWN } from '../../../provider/protocol/value';
import { hasOtherBlocks } from '../../../provider/protocol/wire/blocks';
import { encodeSchema } from '../../../provider/protocol/wire/schema';
import { argumentsOf } from '../../../provider/resources/typed/schema';
import { withOverrides } from '../../../provider/rest/spec/overrides';
import { shapeOf } from '../../../provider/schema/build-shape';
import { complete } from '../../../provider/schema/dynamic-values';
import { list, object, text } from '../../support/schemas';

const BLOCK = { 'x-block': true };
const body = object({ name: text });
const named = (name: unknown) => ({ ...text, 'x-attribute': name });
const schemaOf = (properties: object, rest = {}) => ({ description: '', attributes: argumentsOf(shapeOf(object(properties, rest))) });

test.each([
  [{ a: { ...text, ...BLOCK } }, /"a" cannot be a block.*Only an object/s],
  [{ a: { additionalProperties: body, ...BLOCK } }, /"a" cannot be a block.*Only an object/s],
  [{ a: object({ b: { ...body, ...BLOCK } }) }, /"a.b" cannot be a block.*inside an attribute/s],
  [{ a: list({ ...body, ...BLOCK }) }, /"a" cannot be a block.*on the list itself/s],
  [{ a: { ...body, ...BLOCK, readOnly: true } }, /"a" cannot be a block.*readOnly/s],
  [{ a: list(body, { ...BLOCK, default: [{}] }) }, /"a" cannot be a block.*has a default/s],
  [{ a: { anyOf: [text, object({ b: { ...body, ...BLOCK } })] } }, /"b" cannot be a block.*dynamic value/s],
  [{ a: { anyOf: [text, object({ b: named('c') })] } }, /"b" cannot have the attribute name "c".*inside a dynamic value/s],
  [{ a: named('Big') }, /"a" cannot have the attribute name "Big".*lower-case/s],
  [{ a: named('count') }, /"a" cannot have the attribute name "count".*reserved/s],
  [{ a: named('user_id'), userId: text }, /"a" cannot have.*"userId" has that name/s],
  [{ a: named('c'), b: named('c') }, /"b" cannot have.*"a" has that name/s],
  [{ a: object({ b: named('dynamic') }, BLOCK) }, /"b" cannot have.*reserved/s],
])('%j is refused', (properties, message) => {
  const refusal = () => {
    try {
      return shapeOf(object(properties));
    } catch (error) {
      return messageOf(error);
    }
  };
  expect(refusal()).toMatch(message);
});

test('blocks have the nesting and the bounds that a provider in Go gives them', () => {
  const { blockTypes } = encodeSchema(schemaOf({
    one: { ...body, ...BLOCK, 'x-sensitive': true },
    empty: object({}, { ...BLOCK, 'x-deprecated': 'Gone soon.' }),
    most: list(body, { ...BLOCK, minItems: 1, maxItems: 1 }),
    least: list(body, { ...BLOCK, minItems: 2, uniqueItems: true }),
  }, { required: ['one', 'least'] })).block;
  expect(blockTypes.map(({ typeName, nesting, minItems, maxItems }) => [typeName, nesting, Number(minItems), Number(maxItems)])).toEqual([
    ['one', Nesting.SINGLE, 1, 1], ['empty', Nesting.SINGLE, 0, 0], ['most', Nesting.LIST, 0, 1], ['least', Nesting.SET, 2, 0],
  ]);
  expect(blockTypes[0].block.attributes).toMatchObject([{ name: 'name', sensitive: true }]);
  expect(blockTypes[1].block).toMatchObject({ deprecated: true, deprecationMessage: 'Gone soon.' });
});

test('only a plan with other blocks than its configuration gives up Terraform\'s checks', () => {
  const schema = schemaOf({ rule: list(object({ name: text, inner: { ...body, ...BLOCK } }), BLOCK) });
  expect(hasOtherBlocks({ rule: [{ name: 'default' }] }, { rule: [{}] }, schema)).toBe(false);
  expect(hasOtherBlocks({ rule: UNKNOWN }, { rule: UNKNOWN }, schema)).toBe(false);
  expect(hasOtherBlocks({ rule: UNKNOWN }, { rule: null }, schema)).toBe(true);
  expect(hasOtherBlocks({ rule: [{ inner: {} }] }, { rule: [{}] }, schema)).toBe(true);
});

test('an override names an attribute, and two properties may swap names', () => {
  const type = { schema: object({ a: text, b: text }), http: { create: { method: 'POST', path: '/things' } } };
  const { schema } = withOverrides(type as never, { a: { attribute: 'b' }, b: { attribute: 'a' } });
  expect(shapeOf(schema).properties.map(({ name, attribute }) => [name, attribute])).toEqual([['a', 'b'], ['b', 'a']]);
});

test('a dynamic value gets the defaults of the choice that it matches, unless they break the schema', () => {
  const member = (kind: string, rest = {}) => object({ kind: { const: kind }, maxAge: { default: kind } }, rest);
  const root = { ...list({ oneOf: [{ $ref: '#/$defs/a' }, member('b'), member('c', { maxProperties: 1 })] }), $defs: { a: member('a') } };
  const completed = (value: unknown) => complete(root, root, fromPlain(value));
  expect(toPlain(completed([{ kind: 'a' }, { kind: 'b' }, { kind: 'b', maxAge: null }]).value))
    .toEqual([{ kind: 'a', maxAge: 'a' }, { kind: 'b', maxAge: 'b' }, { kind: 'b', maxAge: null }]);
  expect(toPlain(completed([{ kind: 'c' }]).value)).toEqual([{ kind: 'c' }]);
  expect(completed([{ kind: 'a', max_age: 1, other_key: 1 }]).misspelt).toEqual([{ path: [0, 'max_age'], meant: 'maxAge' }]);
});

test('a dynamic value may have x-attribute itself, and so may a property of a recursive schema', () => {
  const { attributes } = schemaOf({ a: { 'anyOf': [text, body], 'x-attribute': 'choice' }, b: named('label'), child: { $ref: '#' } });
  expect(Object.keys(attributes).sort()).toEqual(['child', 'choice', 'label']);
});
