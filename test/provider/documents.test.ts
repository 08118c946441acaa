import * as fs from 'node:fs';
import { here } from './process/support';
import { fromPlain } from '../../provider/core/json-plain';
import { writeJson } from '../../provider/core/json-write';
import { checkValue } from '../../provider/schema/check/value';
import { readOpenApi } from '../../provider/rest/spec/read';
import { parseDocument } from '../../provider/schema/documents/parse';
import { readSchemaFile, resolveSchema } from '../../provider/schema/documents/schema-file';
import { defaultOf, withExactNumbers } from '../../provider/schema/exact-numbers';
import { shapeOf } from '../../provider/schema/build-shape';

function saved(name: string, content: string | object): string {
  fs.writeFileSync(here(name), typeof content === 'string' ? content : JSON.stringify(content, undefined, 2));
  return here(name);
}
const read = (name: string, content: string | object) => readSchemaFile(saved(name, content));
const parse = (text: string, name = 'a.yaml') => parseDocument(Buffer.from(text), name);
const flag = { type: 'boolean' };

describe('references', () => {
  test.each<[string, string, object]>([
    ['an anchor', '#it', { $defs: { 'a/b %': { $anchor: 'it', ...flag } } }],
    ['an anchor of draft 7', '#it', { definitions: { a: { $id: '#it', ...flag } } }],
    ['a relative $id', 'b/c', { $id: 'https://example.com/a', $defs: { a: { $id: 'https://example.com/b/c', ...flag } } }],
    ['a pointer below an $id', 'urn:a:b', { $defs: { a: { $id: 'urn:a:b', $ref: '#/$defs/b', $defs: { b: flag } }, b: {} } }],
    ['a pointer from the top, below an $id', '#/$defs/a', { $defs: { a: { $id: 'urn:a:b', $ref: '#/$defs/b' }, b: flag } }],
    ['an encoded pointer', '#%2F%24defs%2Fa%20b~1c', { $defs: { 'a b/c': flag } }],
    ['a file beside one whose $id is a URL', 'other%20file.json#/default', { $id: 'https://example.com/a' }],
  ])('%s is followed, in a file and inline', (_, $ref, rest) => {
    saved('other file.json', { default: { $ref: '#/flag' }, flag });
    const schema = Object.freeze({ ...rest, properties: { a: Object.freeze({ $ref }) } });
    for (const resolved of [read('a.json', schema), resolveSchema(schema, 'the schema', here('.'))]) {
      expect(shapeOf(resolved).properties[0].shape.kind).toBe('boolean');
      expect(JSON.stringify(resolved)).not.toMatch(/"\$id"|"\$ref":"(?!#\/)/);
    }
  });

  test.each(['example', 'examples', 'default', 'enum', 'const', '$ref', '$id', 'properties'])('a property may be named %s', (name) => {
    saved('flag.json', flag);
    expect(shapeOf(read('a.json', { properties: { [name]: { $ref: 'flag.json' } } })).properties)
      .toMatchObject([{ name, shape: { kind: 'boolean' } }]);
  });

  test('values that look like references stay as they are', () => {
    const value = { $ref: 'missing.json', $id: 'a' };
    const schema = { properties: { a: { default: value, const: value, enum: [value], examples: [value] } } };
    expect(read('a.json', schema)).toEqual(schema);
  });

  test('a $dynamicRef takes the anchor of the root, and its attribute stays dynamic', () => {
    const list = { $id: 'urn:a:list', $dynamicRef: '#it', $defs: { it: { $dynamicAnchor: 'it' } } };
    const schema = read('a.json', { properties: { a: list }, $defs: { it: { $dynamicAnchor: 'it', ...flag } } });
    expect(shapeOf(schema).properties[0].shape).toMatchObject({ kind: 'dynamic', keywords: { then: { $ref: '#/$defs/it' } } });
  });

  test.each([['#/a', 'Point it at'], ['#a', '$anchor "a"'], ['no.yaml', 'no such file'], ['urn:a:b', 'never fetched']])(
    'the error for %s names the file and the line', (reference, cause) => {
      const use = () => shapeOf(read('a.yaml', `properties:\n  a:\n    $ref: '${reference}'\n`));
      expect(use).toThrow('a.yaml (line 3) leads nowhere');
      expect(use).toThrow(cause);
    });

  test('a reference to a missing file does no harm where nothing uses it', () => {
    const unused = { $ref: 'resource-schema.json#/properties/Tags' };
    const schema = read('a.json', { properties: { a: { ...flag, relationshipRef: unused } }, tagging: unused, definitions: { unused } });
    expect(shapeOf(schema).properties.map(({ name }) => name)).toEqual(['a']);
  });

  test('a spec is usable despite a bad default, a repeated description and a broken reference that it does not need', () => {
    saved('pet.yaml', 'properties: { id: { type: string }, example: { $ref: "#n" } }\n'
    + '$defs: { n: { $anchor: n, type: integer, default: x } }');
    const body = '{ content: { application/json: { schema: { $ref: pet.yaml } } } }';
    const file = saved('spec.yaml', `openapi: 3.1.0\ninfo: { description: a, description: b }\npaths:\n  /b: { $ref: '#/no' }
  /pets: { post: { requestBody: ${body} } }\n  /pets/{id}: { get: { responses: { default: ${body} } }, delete: {} }`);
    const { properties } = shapeOf(readOpenApi(file, { path: '/pets' }).schema);
    expect(properties.find(({ name }) => name === 'example')?.shape.kind).toBe('number');
  });
});

describe('parsing', () => {
  test('an anchor may be used many times, and empty documents are passed over', () => {
    expect(parse(`---\n---\na: &a { b: 1, c: 1 }\nd: [${'*a,'.repeat(500)}]\ne: { c: 2, <<: *a }\n---\n# end\n`))
      .toEqual({ a: { b: 1, c: 1 }, d: Array(500).fill({ b: 1, c: 1 }), e: { b: 1, c: 2 } });
  });

  const doubling = Array.from({ length: 40 }, (_, at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}]`).join('\n');
  test.each([
    ['a.yaml', `a0: &a0 1\n${doubling}`, /over 1,000,000 values/],
    ['a.yaml', 'a: &a [*a]', /no complete anchor.*line 1/],
    ['a.yaml', 'a: 1\n---\nb: 1', /second YAML document.*line 2/],
    ['a.yaml', 'a:\n\tb: 1', /tab.*line 2/],
    ['a.yaml', 'a:\u00a01\nb: 2', /no-break space.*line 1/],
    ['a.yaml', 'a: { writeOnly:\u00a0true }', /no-break space/],
    ['a.yaml', '```yaml\na: 1\n```', /code fence/],
    ['a.yaml', '200: 1\n"200": 2', /"200" twice.*line 2/],
    ['a.json', '{"a": [{}, "a", "a\\\\"],\n"\\u0061": 2}', /"a" twice.*line 2/],
  ])('%s is refused, with the cause (%#)', (name, text, cause) => expect(() => parse(text, name)).toThrow(cause));
});

describe('defaults', () => {
  const exact = '{"a":[1,9007199254740993,0.12345678901234567891]}';
  test.each(['a.json', 'a.yaml'])('%s keeps every digit, also when its schema is written as JSON', (name) => {
    expect(writeJson(fromPlain(parse(exact, name)))).toBe(exact);
    const schema = read(name, `{"properties": {"a": {"default": ${exact}}, "b": {"$ref": "#/properties/a", "default": 1}}}`);
    expect(shapeOf(JSON.parse(JSON.stringify(schema))).properties.map(({ shape }) => writeJson(defaultOf(shape.keywords))))
      .toEqual([exact, '1']);
  });

  test('bounds and choices keep every digit too', () => {
    const schema = JSON.parse(JSON.stringify(read('a.yaml', 'maximum: 9223372036854775807\nenum: [1, 9007199254740993]')));
    const { maximum, enum: choices } = withExactNumbers(schema);
    expect(writeJson(fromPlain([maximum, choices]))).toBe('[9223372036854775807,[1,9007199254740993]]');
    expect(withExactNumbers({ ...schema, maximum: 5 }).maximum).toBe(5);
    expect([9007199254740993n, 9007199254740992n].map((value) => checkValue(schema, fromPlain(value)).faults.length)).toEqual([0, 1]);
  });

  test.each<[object, string]>([
    [{ type: 'integer', default: 'n/a' }, 'It must be an integer'],
    [{ type: 'integer', default: 1.5 }, 'It must be an integer'],
    [{ type: 'number', default: Infinity }, 'no infinite number'],
    [{ type: 'string', default: [] }, 'It must be a string'],
    [{ type: 'array', default: 'a' }, 'It must be an array'],
    [{ items: { properties: { b: flag } }, default: [{ b: 'yes' }] }, '[0].b must be true or false'],
    [{ properties: { b: { ...flag, default: 1 } } }, '"a.b" does not fit'],
  ])('%j is refused', (a, cause) => expect(() => shapeOf({ properties: { a } })).toThrow(cause));

  test('one that Terraform would convert is accepted', () => {
    const properties = { a: { type: 'integer', default: '5' }, b: { type: 'string', default: 5 }, c: { ...flag, default: null } };
    expect(shapeOf({ properties }).properties).toHaveLength(3);
  });
});
