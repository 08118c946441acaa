import * as fs from 'node:fs';
import { Script, scriptedApi } from './scripted-api';
import { OpenApiSelection, OpenApiType } from '../../../provider/settings/rest/spec';
import { fromPlain } from '../../../provider/core/json-plain';
import { GONE } from '../../../provider/handlers/handler';
import { readOpenApi } from '../../../provider/rest/spec/read';
import { shapeOf } from '../../../provider/schema/build-shape';
import { isSecret } from '../../../provider/schema/shape';
import { object, text } from '../../support/schemas';
import { here } from '../process/support';

const integer = { type: 'integer' };
const content = (schema: object) => ({ content: { 'application/json': { schema } } });
const takes = (properties: Record<string, object>) => ({ requestBody: content(object(properties)) });
const gives = (schema: object) => ({ responses: { 200: content(schema) } });
const NAMED = object({ id: integer, name: text });
const CREATE = { ...takes({ name: text }), ...gives(NAMED) };
const item = (name: string, schema: object = text) => ({ parameters: [{ in: 'path', name, schema }], get: gives(NAMED), delete: {} });

let count = 0;
function load(paths: object, selection: Partial<OpenApiSelection> = {}) {
  const file = here(`shapes-${count++}.json`);
  fs.writeFileSync(file, JSON.stringify({ openapi: '3.0.3', paths }));
  return readOpenApi(file, { path: Object.keys(paths)[0], ...selection });
}

const serve = ({ http }: OpenApiType, script: Script) => scriptedApi(script, http);

describe('the property that fills the ID', () => {
  test.each<[string, object, string]>([['org', text, 'name'], ['org', integer, 'id'], ['org_id', text, 'id']])(
    'for {%s} of %j is %s', (name, schema, wanted) => {
      expect(load({ '/orgs': { post: CREATE }, [`/orgs/{${name}}`]: item(name, schema) }).http.id_property).toBe(wanted);
    });

  test('is the number for an index', () => {
    const issue = gives(object({ id: integer, number: integer }));
    expect(load({ '/issues': { post: issue }, '/issues/{index}': { get: issue, delete: {} } }).http.id_property).toBe('number');
  });

  test('is asked for when two names would do', () => {
    const rule = (branch: object) => gives(object({ rule_name: text, branch_name: branch }));
    const rules = (branch: object) => load({ '/rules': { post: rule(branch) }, '/rules/{name}': { get: rule(branch), delete: {} } });
    expect(() => rules(text)).toThrow(/Set idProperty/);
    expect(rules({ ...text, deprecated: true }).http.id_property).toBe('rule_name');
  });
});

describe('an item path elsewhere', () => {
  const repos = { '/orgs/{org}/repos': { post: CREATE }, '/repos/{owner}/{repo}': item('repo') };
  const script: Script = { 'POST /orgs/acme/repos': [[201, { id: 3, name: 'web' }]], 'DELETE /repos/acme/web': [[204]] };

  test.each([{}, { read_operation: 'GET /repos/{owner}/{repo}', delete_operation: 'DELETE /repos/{owner}/{repo}' }])(
    'takes its parent once, with %j', async (selection) => {
      const type = load(repos, selection);
      expect(type.schema.required).toEqual(['org']);
      const { create, remove, seen } = await serve(type, script);
      expect(await create({ org: 'acme', name: 'web' })).toBe('acme/web');
      await remove('acme/web');
      expect(seen).toEqual(Object.keys(script));
    });

  test('is not taken if create does not know its parent, or if it holds something else', () => {
    expect(() => load({ '/user/repos': { post: CREATE }, ...repos })).toThrow('Nothing reads');
    expect(() => load({ ...repos, '/repos/{owner}/{repo}': { get: gives(object({ size: text })), delete: {} } })).toThrow('Nothing reads');
  });

  test('is asked for when there are two, unless a link decides', () => {
    const paths = (links?: object) => ({
      '/v1/orgs/{org}/teams': { post: { responses: { 201: { ...content(NAMED), links } } } },
      '/teams/{id}': item('id'),
      '/v1/teams/{id}': { get: { ...gives(NAMED), operationId: 'getTeam' }, delete: {} },
    });
    expect(() => load(paths())).toThrow(/Several paths[^]*readOperation/);
    expect(load(paths({ self: { operationId: 'getTeam' } })).http.delete?.path).toBe('/v1/teams/{id}');
  });

  test('only reads where the collection has its own delete', () => {
    const { http } = load({ '/admin/users': { post: CREATE }, '/admin/users/{name}': { delete: {} }, '/users/{name}': item('name') });
    expect([http.read?.path, http.delete?.path]).toEqual(['/users/{id}', '/admin/users/{id}']);
  });

  test('does not take the parent for the ID, and shows it', () => {
    const { schema, http } = load({ '/orgs/{id}/teams': { post: CREATE }, '/teams/{id}': item('id') });
    expect(http.create.path).toBe('/orgs/{id_}/teams');
    const parent = shapeOf(schema).properties.find(({ name }) => name === 'id_');
    expect(parent && [parent.writeOnly, isSecret(parent.shape)]).toEqual([true, false]);
  });
});

describe('a singleton', () => {
  const settings = { get: gives(object({ theme: text })), patch: takes({ theme: text }) };

  test('is written although it exists, and is reset by deleteBody', async () => {
    const type = load({ '/orgs/{org}/settings': settings }, { delete_body: { theme: 'light' } });
    const { create, remove, requests } = await serve(type, {
      'PATCH /orgs/acme/settings': [[204]], 'GET /orgs/acme/settings': [[200, { theme: 'dark' }]],
    });
    expect(await create({ org: 'acme', theme: 'dark' })).toBe('acme');
    await remove('acme');
    expect(requests.map(({ body }) => body).filter(Boolean)).toEqual(['{"theme":"dark"}', '{"theme":"light"}']);
  });

  test('needs no parameter and no delete', async () => {
    const type = load({ '/settings': settings });
    expect(type.http.delete).toBeUndefined();
    const { create } = await serve(type, { 'PATCH /settings': [[200, { id: 5 }]], 'GET /settings': [[200, { theme: 'dark' }]] });
    expect(await create({ theme: 'dark' })).toBe('singleton');
  });

  test('is neither a list nor an object that DELETE would destroy', () => {
    expect(() => load({ '/mail': { get: gives({ type: 'array', items: NAMED }), put: {} } })).toThrow('does not hold one object');
    expect(() => load({ '/orgs/{org}': { ...settings, delete: {} } })).toThrow('Nothing creates');
  });

  test('is not a collection whose DELETE removes everything', () => {
    const page = gives(object({ items: { type: 'array', items: NAMED } }));
    expect(() => load({ '/pets': { get: page, post: takes({ name: text }), delete: {} } })).toThrow('adds one of many');
    expect(() => load({ '/pets': { post: CREATE, delete: {} } }, { read_operation: 'none' })).toThrow('adds one of many');
  });
});

test('an association exists while its read answers 204', async () => {
  const type = load({ '/members/{user}': { get: { responses: { 204: {} } }, put: takes({ role: text }), delete: {} } });
  const { create, read } = await serve(type, {
    'GET /members/ann': [[404], [204]], 'PUT /members/ann': [[204]], 'GET /members/bo': [[404]],
  });
  expect(await create({ user: 'ann', role: 'admin' })).toBe('ann');
  expect(await read('ann')).not.toBe(GONE);
  expect(await read('bo')).toBe(GONE);
});

test('what a body adds is removed by the same body, and has an ID of its own', async () => {
  const paths = { '/posts/{id}/tags': { post: { ...takes({ tag: text }), summary: 'Add a tag' }, delete: takes({ tag: text }) } };
  expect(() => load(paths)).toThrow(/readOperation/);
  const { create, lifecycle, requests } = await serve(load(paths, { read_operation: 'none' }), {
    'POST /posts/1/tags': [[201]], 'DELETE /posts/1/tags': [[204]],
  });
  const id = await create({ parent_id: '1', tag: 'a' });
  expect(await create({ parent_id: '1', tag: 'b' })).not.toBe(id);
  await lifecycle.delete({ id, desired: fromPlain({ parent_id: '1', tag: 'a' }) });
  expect(requests.at(-1)?.body).toBe('{"tag":"a"}');
});

test('POST on an item creates if it says so, and PUT then updates', () => {
  const paths = (summary: string) => ({ '/vars/{name}': { ...item('name'), post: { ...CREATE, summary }, put: CREATE } });
  const { create, update } = load(paths('Create a variable')).http;
  expect([create.method, update?.method]).toEqual(['POST', 'PUT']);
  expect(load(paths('Run it')).http.create.method).toBe('PUT');
});

test.each([['12', '12'], ['"a-1"', 'a-1'], ['9007199254740993\n', '9007199254740993'], ['"OK"', undefined], ['It is made', undefined]])(
  'a create that answers %j has the ID %s', async (answer, id) => {
    const type = load({ '/pets': { post: { ...CREATE, ...gives(text) } }, '/pets/{id}': item('id') });
    const { create } = await serve(type, { 'POST /pets': [[201, answer]], [`GET /pets/${id}`]: [[200, { name: 'rex' }]] });
    expect(await create().catch((error: Error) => error.message)).toEqual(id ?? expect.stringContaining('names no ID'));
  });
