import * as fs from 'node:fs';
import { scriptedApi } from './scripted-api';
import { Supplied, suppliedBy } from '../../../provider/settings/rest/parameters';
import { fromPlain } from '../../../provider/core/json-plain';
import { readOpenApi } from '../../../provider/rest/spec/read';
import { object, text } from '../../support/schemas';
import { here } from '../process/support';

const content = (schema: object) => ({ content: { 'application/json': { schema } } });
const needs = (place: string, name: string, schema: object = text) => ({ in: place, name, required: true, schema });
const SHARED = [needs('header', 'X-Tenant'), needs('query', 'zone'), needs('header', 'Authorization')];

function typeOf(supplied: Supplied = suppliedBy({})) {
  const file = here('parameters.json');
  const pet = object({ id: text, name: text, revision: text });
  fs.writeFileSync(file, JSON.stringify({
    openapi: '3.0.3',
    paths: {
      '/pets': {
        parameters: SHARED,
        post: {
          requestBody: content(object({ name: text })), parameters: [needs('query', 'v', { enum: [2] }), { in: 'query', name: 'dry' }],
        },
        get: { parameters: [needs('query', 'q')], responses: { 200: content({ type: 'array', items: pet }) } },
      },
      '/pets/{id}': { parameters: SHARED, get: { responses: { 200: content(pet) } }, delete: { parameters: [needs('query', 'revision')] } },
    },
  }));
  return readOpenApi(file, { path: '/pets' }, supplied);
}

test('required parameters are attributes, and go as data with the operations that need them', async () => {
  const { schema, http } = typeOf();
  expect(schema).toMatchObject({ required: ['zone', 'X-Tenant'], properties: { zone: { 'x-replace': true } } });
  expect(http.list).toBeUndefined();
  const { create, lifecycle, requests, seen } = await scriptedApi({
    'POST /pets?a=%26&v=2&zone=a%26b%3D%23': [[201, { id: '7' }]],
    'GET /pets/7?a=%26&zone=a%26b%3D%23': [[200, { name: 'rex' }]],
    'DELETE /pets/7?a=%26&revision=3&zone=a%26b%3D%23': [[204]],
  }, { ...http, ...{ query: { a: '&' } } });
  const value = { 'name': 'rex', 'zone': 'a&b=#', 'X-Tenant': 'acme' };
  expect(await create(value)).toBe('7');
  expect(await lifecycle.read({ id: '7', desired: fromPlain(value) })).toEqual({ id: '7', ...value });
  expect(await lifecycle.read({ id: '7?X-Tenant=acme&zone=a%26b%3D%23', desired: null })).toMatchObject(value);
  await lifecycle.delete({ id: '7', desired: fromPlain(value), outputs: { revision: '3' } });
  expect(requests.map(({ headers, body }) => [headers['x-tenant'], body]))
    .toEqual([['acme', '{"name":"rex"}'], ['acme', ''], ['acme', ''], ['acme', '']]);
  await expect(create({ ...value, 'X-Tenant': 'a\r\nb: c' })).rejects.toThrow(/X-Tenant holds a line break/);
  expect(seen).toHaveLength(4);
});

test.each([
  { base_url: 'http://127.0.0.1/?zone=a', headers: { 'x-tenant': 'acme' } },
  { query: { zone: 'a' }, secret_headers: { 'X-TENANT': {} } },
  { query: { zone: 'a' }, auth: { api_key: { header: 'X-Tenant' } } },
])('what the connection %j sends is no attribute', (connection) => {
  expect(Object.keys(typeOf(suppliedBy(connection)).schema.properties as object).sort()).toEqual(['id', 'name', 'revision']);
});

test('an attribute is optional where a token may hold the parameter', () => {
  expect(typeOf(suppliedBy({}, ['query'])).schema.required).toEqual(['X-Tenant']);
});
