import { z } from 'zod';
import { jsonSchemaOf } from '../../../provider/sdk/schema';
import { shapeOf, valueShapeOf } from '../../../provider/schema/build-shape';
import { isSecret } from '../../../provider/schema/shape';
import { list, object, text } from '../../support/schemas';

const marked = { ...text, sensitive: true };

test.each([
  ...['sensitive', 'Sensitive', 'secret', 'isSecret', 'x-secret', 'x-sensitve', 'x-terraform-sensitive'].map((it) => [it, 'x-sensitive']),
  ...['forceNew', 'force_new', 'x-force-new', 'requiresReplace', 'replaceOnChanges', 'immutable'].map((it) => [it, 'x-replace']),
  ['write_only', 'writeOnly'],
])('the keyword %s is refused, in favour of %s', (keyword, meant) => {
  for (const value of [true, 'yes']) {
    expect(() => shapeOf(object({ pin: { ...text, [keyword]: value } })))
      .toThrow(new RegExp(`"pin" has the keyword ${keyword}[^]*Write ${meant}`));
  }
});

test.each<[string, object]>([
  ['a nested object', object({ db: object({ pin: marked }) })],
  ['the items of a list', object({ pin: list(marked) })],
  ['the values of a map', object({ pin: { type: 'object', additionalProperties: marked } })],
  ['a choice', object({ login: { oneOf: [text, object({ pin: marked })] } })],
  ['an open object', object({ login: object({ pin: marked }, { additionalProperties: true }) })],
  ['a tuple', object({ pin: { type: 'array', prefixItems: [marked] } })],
  ['a recursive choice', object({ a: { anyOf: [text, { $ref: '#/$defs/b' }] } }, {
    $defs: { b: object({ next: { $ref: '#/$defs/b' }, pin: marked }) },
  })],
  ['a zod schema', jsonSchemaOf(z.object({ pin: z.string().meta({ sensitive: true }).nullable().optional() }))],
])('it is found in %s', (_, schema) => {
  expect(() => shapeOf(schema as never)).toThrow('"pin" has the keyword sensitive');
});

test('it is found at the top of a schema, in a format, and in the metadata that ArkType leaves out', () => {
  expect(() => shapeOf(object({ pin: text }, { sensitive: true }))).toThrow('The schema has the keyword sensitive');
  expect(() => valueShapeOf(marked)).toThrow('The schema has the keyword sensitive');
  expect(() => shapeOf(object({ pin: { ...text, format: 'secret' } }))).toThrow('has the keyword format: secret');
  const ark = {
    'json': { required: [{ key: 'pin', value: { domain: 'string', meta: { forceNew: true } } }], domain: 'object' },
    '~standard': { vendor: 'arktype', jsonSchema: { input: () => object({ pin: text }) } },
  };
  expect(() => shapeOf(jsonSchemaOf(ark))).toThrow('The schema has the keyword forceNew');
});

test('names of properties, values and other keywords are not mistaken for it', () => {
  const inner = object({ sensitive: { type: 'boolean' }, forceNew: true }, { default: { sensitive: true }, examples: [{ secret: true }] });
  const schema = object({
    sensitive: inner,
    choice: { anyOf: [text, inner] },
    name: { ...text, 'sensitive': false, 'caseSensitive': true, 'x-case-sensitive': true, 'x-insensitive': true },
  });
  expect(shapeOf(schema).properties.map(({ shape }) => isSecret(shape))).toEqual([false, false, false]);
});

test.each([true, false])('a schema that refers to another settles its keyword with x-sensitive: %s', (sensitive) => {
  const schema = { $ref: '#/$defs/vendor', properties: { pin: { 'x-sensitive': sensitive } }, $defs: { vendor: object({ pin: marked }) } };
  expect(isSecret(shapeOf(schema).properties[0].shape)).toBe(sensitive);
});
