import * as fs from 'node:fs';
import fc from 'fast-check';
import { stringify } from 'yaml';
import { damaged, fuzz, unlessRefused } from './support';
import { JsonObject } from '../../provider/core/json';
import { parseJson } from '../../provider/core/json-parse';
import { shapeOf } from '../../provider/schema/build-shape';
import { JsonSchema } from '../../provider/settings/types';
import { readOpenApi } from '../../provider/rest/spec/read';
import { parseDocument } from '../../provider/schema/documents/parse';
import { readSchemaFile } from '../../provider/schema/documents/schema-file';
import { defaultOf } from '../../provider/schema/exact-numbers';
import { readSettings, SETTING_NAMES } from '../../provider/settings/read-settings';
import { here } from '../provider/process/support';

const SETTINGS = {
  on_create: { exec: ['a'], secrets: { A: { command: 'a' } }, ssh: { host: 'a', port: 22, bastion: { host: 'b' } } },
  on_read: 'a',
  handler: { http: { base_url: 'http://127.0.0.1', headers: { a: 'b' }, create: { method: 'POST', path: '/' } } },
  environment: { A: 'b' },
  retries: 1,
};
const parsed = (value: unknown) => parseJson(JSON.stringify(value)) as JsonObject;

fuzz('settings that are accepted read back the same', damaged(SETTINGS, [...SETTING_NAMES, 'shell'], ['', 'a', '\0', '-a']), (given) => {
  const settings = unlessRefused(() => readSettings(parsed(given)));
  if (settings) expect(parsed(readSettings(parsed(settings)))).toEqual(parsed(settings));
});

const KEYWORDS = ['type', 'properties', 'items', '$ref', 'allOf', 'oneOf', 'required', 'enum', 'additionalProperties', 'writeOnly', 'id'];
const WORDS = ['object', 'array', 'string', 'null', '#', '#/$defs/pet', '#/%', 'body', 'formData', 'path', '__proto__'];
const PET = {
  type: 'object',
  required: ['name'],
  properties: {
    name: { type: ['string', 'null'] },
    tags: { type: 'array', items: { type: 'string' } },
    size: { allOf: [{ minimum: 1 }, { minimum: 2, type: 'number' }] },
    mother: { $ref: '#/$defs/pet' },
  },
};

function expectShape(schema: JsonSchema): void {
  const attributes = unlessRefused(() => shapeOf(schema))?.properties.map(({ attribute }) => attribute) ?? [];
  expect(new Set(attributes).size).toBe(attributes.length);
  for (const attribute of attributes) expect(attribute).toMatch(/^[a-z_][a-z\d_]*$/);
}

fuzz('a schema gives valid attributes', damaged({ ...PET, $defs: { pet: PET } }, KEYWORDS, WORDS), (it) => expectShape(it as JsonSchema));

const body = { content: { 'application/json': { schema: { $ref: '#/$defs/pet' } } } };
const SPEC = {
  openapi: '3.0.3',
  $defs: { pet: PET },
  paths: {
    '/pets': { post: { requestBody: body } },
    '/pets/{name}': {
      parameters: [{ in: 'path', name: 'name' }],
      get: { responses: { 200: body } },
      put: { consumes: ['application/json'], parameters: [{ in: 'body', schema: PET }] },
      patch: { consumes: ['application/json'], parameters: [{ in: 'formData', name: 'size' }] },
      delete: {},
    },
  },
};
let count = 0;

fuzz('a spec gives a type', damaged(SPEC, [...KEYWORDS, 'in', 'name', 'schema', 'consumes', 'parameters'], WORDS), (spec) => {
  const file = here(`${count++}.json`);
  fs.writeFileSync(file, JSON.stringify(spec));
  const type = unlessRefused(() => readOpenApi(file, { path: '/pets' }));
  fs.rmSync(file);
  if (type) expectShape(type.schema);
});

fuzz('any JSON value is read as it was written, in JSON and in YAML', fc.json(), (text) => {
  const value = JSON.parse(text);
  expect(JSON.stringify(parseDocument(Buffer.from(text), 'a.json'))).toBe(JSON.stringify(value));
  expect(JSON.stringify(parseDocument(Buffer.from(stringify(value)), 'a.yaml'))).toBe(JSON.stringify(value));
});

fuzz('valid settings are accepted', fc.tuple(fc.stringMatching(/^[a-z][a-z ]*$/), fc.nat(5)), ([word, retries]) => {
  const given = { on_create: { exec: ['a', word] }, environment: { A: word }, retries };
  expect(readSettings(parsed(given))).toMatchObject(given);
});

const VALID = fc.record({
  name: fc.constantFrom('size', 'example', 'default', 'enum', 'const', '$ref', 'a/b~c', '100% é'),
  way: fc.constantFrom('pointer', 'anchor', 'id', 'file'),
  format: fc.constantFrom('json', 'yaml'),
  digits: fc.bigInt({ min: -(10n ** 30n), max: 10n ** 30n }).map(String),
});

fuzz('a valid schema or spec gives its property, however it refers to it', VALID, ({ name, way, format, digits }) => {
  const save = (file: string, document: object): string => {
    fs.writeFileSync(here(file), (format === 'json' ? JSON.stringify(document) : stringify(document)).replace(/"?DIGITS"?/g, digits));
    return here(file);
  };
  const target = { type: 'integer', default: 'DIGITS' };
  save(`part.${format}`, target);
  const pointer = `#/$defs/${encodeURIComponent(name.replace('~', '~0').replace('/', '~1'))}`;
  const $ref = { pointer, anchor: '#it', id: 'urn:a:it', file: `part.${format}` }[way];
  const $defs = { [name]: { ...target, ...way === 'id' ? { $id: $ref } : { $anchor: 'it' } } };
  const pet = { properties: { [name]: { $ref } } };
  const [property] = shapeOf(readSchemaFile(save(`valid.${format}`, { ...pet, $defs }))).properties;
  expect([property.name, property.shape.kind, String(defaultOf(property.shape.keywords))]).toEqual([name, 'number', digits]);

  const paths = { '/pets': SPEC.paths['/pets'], '/pets/{id}': { get: { responses: { 200: body } }, delete: {} } };
  const spec = save(`${count++}.${format}`, { openapi: '3.1.0', $defs: { ...$defs, pet }, paths });
  expect(shapeOf(readOpenApi(spec, { path: '/pets' }).schema).properties).toMatchObject([{ name, shape: { kind: 'number' } }]);
  fs.rmSync(spec);
});

test('an object where a spec should have a word is passed over', () => {
  const odd = [{ toString: 1 }];
  const pet = { required: odd, properties: { name: { type: 'string', enum: odd }, home: { required: odd, properties: { a: {} } } } };
  fs.writeFileSync(here('odd.json'), JSON.stringify({ ...SPEC, $defs: { pet } }));
  expect(readOpenApi(here('odd.json'), { path: '/pets' }).schema).toMatchObject({ properties: { home: { required: [] } } });
});

const chain = (length: number, link: (next: object) => object) => ({
  properties: { a: { $ref: '#/$defs/0' } },
  $defs: [...Array.from({ length }, (_, index) => link({ $ref: `#/$defs/${index + 1}` })), { type: 'string' }],
});

test.each<[string, JsonSchema, string]>([
  ['a long chain of references', chain(20_000, (next) => next), 'too involved'],
  ['references that double at each step', chain(40, (next) => ({ allOf: [next, next] })), 'too involved'],
  ['a reference with a bare %', { properties: { a: { $ref: '#/100%' } } }, 'leads nowhere'],
])('%s is refused', (_, schema, message) => expect(() => shapeOf(schema)).toThrow(message));

test('__proto__ is an ordinary keyword and an ordinary property', () => {
  const schema = JSON.parse('{"allOf": [{"__proto__": 1}, {"__proto__": 2}], "properties": {"__proto__": {"type": [{"toString": 1}]}}}');
  expect(shapeOf(schema).properties).toMatchObject([{ name: '__proto__' }]);
});
