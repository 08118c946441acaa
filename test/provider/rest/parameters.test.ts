import * as fs from 'node:fs';
import { scriptedApi, scriptedServer } from './scripted-api';
import { Addresses } from '../../../provider/rest/addresses';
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

let count = 0;
/** Pets whose paths have these fields, in a spec with those of `root`. */
function petsWith(fields: object, root: object = {}, supplied = suppliedBy({})) {
  const file = here(`own-${count++}.json`);
  const get = { responses: { 200: content(object({ id: text, name: text })) } };
  const paths = { '/pets': { post: { requestBody: content(object({ name: text })) } }, '/pets/{id}': { get, delete: {}, ...fields } };
  fs.writeFileSync(file, JSON.stringify({ openapi: '3.0.3', paths, ...root }));
  return readOpenApi(file, { path: '/pets' }, supplied);
}

const PAIR = object({ a: text, b: text });
const LIST = { type: 'array', items: text };

test.each<[object, unknown, string, object]>([
  [{ ...needs('query', 'f', PAIR), style: 'deepObject' }, { a: '&', b: null }, '7?f%5Ba%5D=%26', {}],
  [needs('query', 'f', PAIR), { a: '1', b: '2' }, '7?a=1&b=2', {}],
  [needs('query', 'f', PAIR), 'a', '7?f=a', {}],
  [{ ...needs('query', 'f', PAIR), style: 'deepObject' }, 'a', '7?f=a', {}],
  [{ ...needs('query', 'f', LIST), style: 'pipeDelimited' }, ['1', '2'], '7?f=1%7C2', {}],
  [{ ...needs('query', 'f', LIST), style: 'pipeDelimited', explode: true }, ['1', '2'], '7?f=1&f=2', {}],
  [{ ...needs('header', 'f', PAIR), explode: true }, { a: '1', b: '2' }, '7', { f: 'a=1,b=2' }],
  [needs('cookie', 'f'), 'a=; b\n', '7', { cookie: 'f=a=%3B%20b%0A' }],
  [{ ...needs('path', 'id'), style: 'matrix' }, undefined, ';id=7', {}],
  [{ ...needs('path', 'id'), style: 'label' }, undefined, '.7', {}],
])('the parameter %j sends %j in its style', async (parameter, f, end, headers) => {
  const { http, schema } = petsWith({ parameters: [parameter] });
  const { lifecycle, requests } = await scriptedApi({ [`GET /pets/${end}`]: [[200, { name: 'rex' }]] }, http);
  expect(await lifecycle.read({ id: '7', desired: fromPlain({ f }) })).toMatchObject({ id: '7' });
  expect(requests[0].headers).toMatchObject(headers);
  const property = (schema.properties as Record<string, { type: string; anyOf?: { type: string }[] }>).f;
  expect((property?.anyOf ?? [property]).map((each) => each?.type)).toContain(Array.isArray(f) ? 'array' : f && typeof f);
});

test.each([{ secret_cookies: { f: {} } }, { secret_headers: { Cookie: {} } }])('the cookie in %j is no attribute', (connection) => {
  expect(petsWith({ parameters: [needs('cookie', 'f')] }, {}, suppliedBy(connection)).schema.properties).not.toHaveProperty('f');
});

test('secret cookies and query parameters go with the other credentials', async () => {
  const key = { provider: 'key' };
  const secrets = { bearer_token: key, secret_query: { a: key, b: key }, secret_cookies: { c: key } };
  const { lifecycle, requests } = await scriptedApi({ 'GET /pets/7?a=very-secret-token&b=very-secret-token': [[200, {}]] }, {
    ...petsWith({ parameters: [needs('cookie', 'f')] }).http, ...secrets,
  });
  await lifecycle.read({ id: '7', desired: fromPlain({ f: '1' }) });
  expect(requests[0].headers).toMatchObject({ authorization: 'Bearer very-secret-token', cookie: 'f=1; c=very-secret-token' });
});

describe('a path\'s own server', () => {
  const servedAt = (own: string, main?: string) => petsWith({ servers: [{ url: own }] }, main ? { servers: [{ url: main }] } : {}).http;

  test.each([
    ['https://a.test/api/v1', 'https://a.test/api/v2', '/gateway/v1', '/gateway/v2'],
    ['https://a.test/api/v1', '/api/v2/', '/api/v2', '/api/v2'],
    ['https://a.test/api/v1', '/api/v2', '', '/api/v2'],
    ['https://a.test/api/v1', '/api', '/api/v1', '/api'],
    ['https://a.test', 'https://a.test/admin', '/gateway', '/gateway/admin'],
    ['https://a.test', 'https://a.test/admin', '/admin', '/admin'],
    ['https://a.test/v1', 'https://a.test/v1/', '/other', '/other'],
    ['https://a.test/v1', 'https://b.test/files', '/v1', '/files'],
    [undefined, '/api/v2', '/api/v1', '/api/v2'],
  ])('beside %s, at %s, turns the base path "%s" into %s', (main, own, base, path) => {
    const http = { ...servedAt(own, main), base_url: `https://chosen.test${base}` };
    expect(new Addresses(http).url(http.read!, { id: '7' }).href).toBe(`https://chosen.test${path}/pets/7`);
  });

  test('is asked for the object', async () => {
    const { read } = await scriptedApi({ 'GET /v2/pets/7': [[200, { name: 'rex' }]], 'GET /pets/7': [[404]] }, servedAt('/v2'));
    expect(await read()).toMatchObject({ name: 'rex' });
  });

  test('is refused before any request if it is on another host, or if the base path fits neither server', async () => {
    const [main, other] = [await scriptedServer({}), await scriptedServer({})];
    const elsewhere = await scriptedApi({}, { ...servedAt(other.url, main.url), ...{ base_url: main.url } });
    await expect(elsewhere.create()).rejects.toThrow('no other host unless you choose it');
    await expect(elsewhere.read()).rejects.toThrow('no other host unless you choose it');
    const unfit = await scriptedApi({}, { ...servedAt('/v2', '/v1'), ...{ base_url: `${main.url}/v3` } });
    await expect(unfit.read()).rejects.toThrow('must end with /v1 or /v2');
    expect([main.seen, other.seen]).toEqual([[], []]);
  });
});
