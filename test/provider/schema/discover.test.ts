import * as fs from 'node:fs';
import { discoverTypes } from '../../../provider/rest/discover/discover';
import { readOpenApi } from '../../../provider/rest/spec/read';
import { disabledIn, isEnabled } from '../../../provider/schema/discovery';
import { here } from '../process/support';
import { object, text } from '../../support/schemas';

const content = (schema: object) => ({ content: { 'application/json': { schema } } });
const gives = { responses: { 200: content(object({ id: text, title: text })) } };
const writes = { ...gives, requestBody: content(object({ title: text })) };
const collection = (path: string, item: object = { get: gives, patch: writes, delete: {} }) =>
  ({ [path]: { post: writes }, [`${path}/{id}`]: item });

let count = 0;
function discover(paths: object, rest: object = {}, baseUrl?: string) {
  const file = here(`discover-${count++}.json`);
  fs.writeFileSync(file, JSON.stringify({ openapi: '3.0.3', paths, ...rest }));
  return { file, ...discoverTypes(file, baseUrl) };
}

test('a type spells out the operations that its path alone gives', () => {
  const { file, types, leftOut, manageablePaths } = discover({ ...collection('/pets'), '/search': { post: writes } });
  const selection = {
    path: '/pets',
    create_operation: 'POST /pets',
    read_operation: 'GET /pets/{id}',
    update_operation: 'PATCH /pets/{id}',
    delete_operation: 'DELETE /pets/{id}',
  };
  expect({ types, leftOut, manageablePaths }).toEqual({
    types: [{ name: 'pet', selection, manages: ['/pets/{id}'], canDelete: true, limits: [], notes: [] }],
    leftOut: [], manageablePaths: 1,
  });
  expect(readOpenApi(file, types[0].selection)).toEqual(readOpenApi(file, { path: '/pets' }));
});

test('a path that gives no type is left out with the reason', () => {
  const { types, leftOut } = discover({ '/runs/{id}': { get: gives, delete: {} } });
  expect(types).toEqual([]);
  expect(leftOut).toEqual([{ path: '/runs/{id}', reason: expect.stringMatching(/^Nothing creates an object in \/runs.*$/) }]);
});

test('a type that cannot be read or deleted says so', () => {
  const { types } = discover({ ...collection('/keys', { delete: {} }), ...collection('/tickets', { get: gives, patch: writes }) });
  expect(types).toMatchObject([
    { name: 'key', selection: { read_operation: 'none' }, limits: [expect.stringContaining('no drift detection')] },
    { name: 'ticket', selection: { delete_operation: 'none' }, limits: [expect.stringContaining('only removes it from state')] },
  ]);
  expect(types.filter(isEnabled)).toEqual([]);
  expect(disabledIn(types).map(({ note }) => note[0])).toEqual([expect.stringContaining('NO READ'), expect.stringContaining('NO DELETE')]);
});

test('a deprecated create gives way to another for the same objects', () => {
  const old = { post: { ...writes, deprecated: true } };
  const { types } = discover({ '/pet': old, ...collection('/pets'), ...collection('/toys'), '/toys': old });
  expect(types.map(({ selection }) => selection.create_operation)).toEqual(['POST /pets', 'POST /toys']);
});

test('names are readable, valid and unique', () => {
  const paths = [
    '/api/v2/policies', '/files', '/2fa-devices', '/orgs/{org}/ipAddresses', '/org/ip-addresses', '/org/ip_addresses',
    '/statuses', '/{a}/日本',
  ];
  const { types } = discover(Object.assign({}, ...paths.map((path) => collection(path))));
  expect(paths.map((path) => types.find(({ selection }) => selection.path === path)?.name)).toEqual([
    'policy', 'api_file', 'api_2fa_device', 'org_ip_address_by_org', 'org_ip_address', 'org_ip_address_2', 'status', 'item',
  ]);
});

test.each([
  [{ servers: [{ url: 'https://{region}.example.com/v1', variables: { region: { default: 'eu' } } }] }, 'https://eu.example.com/v1'],
  [{ host: 'example.com', basePath: '/v1', schemes: ['http', 'https'] }, 'https://example.com/v1'],
  [{ servers: [{ url: '/v1' }] }, 'https://replace-me.invalid/v1'],
  [{ servers: [{ url: 'https://{tenant}.example.com' }] }, 'https://replace-me.invalid'],
  [{}, 'https://replace-me.invalid'],
])('the base URL of %j is %s', (rest, expected) => {
  expect(discover({}, rest).connection).toEqual({ base_url: expected });
  expect(discover({}, rest, 'http://localhost:1').connection).toEqual({ base_url: 'http://localhost:1' });
});

test.each([
  [{ type: 'http', scheme: 'Bearer' }, { bearer_token: { environment: 'API_TOKEN' } }],
  [{ type: 'oauth2' }, { bearer_token: { environment: 'API_TOKEN' } }],
  [{ type: 'apiKey', in: 'header', name: 'X-Key' }, { secret_headers: { 'X-Key': { environment: 'API_KEY' } } }],
  [{ type: 'apiKey', in: 'query', name: 'key' }, { auth: { api_key: { key: { environment: 'API_KEY' }, query: 'key' } } }],
  [{ type: 'basic' }, { auth: { basic: { username: { environment: 'API_USERNAME' }, password: { environment: 'API_PASSWORD' } } } }],
])('the credentials for %j come from the environment', (login, expected) => {
  expect(discover({}, { components: { securitySchemes: { login } } }).connection).toMatchObject(expected);
});

test.each([
  ['/projects/', '/projects/{id}/', 'project'],
  ['/2010-04-01/Accounts/{AccountSid}/Queues.json', '/2010-04-01/Accounts/{AccountSid}/Queues/{id}.json', 'account_queue'],
  ['/', '/{realm}', 'realm'],
  ['/apis/apps/v1beta1/configmaps', '/apis/apps/v1beta1/configmaps/{id}', 'config_map'],
])('%s with the item %s is named %s', (path, item, name) => {
  const { types } = discover({ [path]: { post: { ...writes, operationId: 'createV1ConfigMap' } }, [item]: { get: gives, delete: {} } });
  expect(types.map((type) => type.name)).toEqual([name]);
});

test.each([
  ['/sys/generate-root', { get: gives, post: writes, delete: {} }, 'is an action'],
  ['/rekey/attempt', { get: gives, post: writes, delete: { summary: 'Cancels the rekey' } }, 'is an action'],
  ['/hosts/{name}', { get: gives, put: { ...writes, summary: 'Update a host' }, delete: {} }, 'only updates'],
  ['/hosts/{name}', { get: gives, post: { ...writes, summary: 'Update a host' }, delete: {} }, 'only updates'],
  ['/hosts/{name}', { put: writes, delete: {} }, 'could overwrite'],
  ['/sessions/{id}', { delete: {} }, 'Nothing creates'],
  ['/comments', { get: gives, post: { ...writes, summary: 'Create a comment' } }, 'no path deletes'],
])('%s gives no type: %#', (path, item, reason) => {
  expect(discover({ [path]: item })).toMatchObject({ types: [], leftOut: [{ path, reason: expect.stringContaining(reason) }] });
});

test('a collection with only create and read is listed as having no delete', () => {
  expect(discover(collection('/orders', { get: gives })).types).toMatchObject([{ name: 'order', canDelete: false }]);
});

test('an object with no update of its own is updated at the path of its settings', () => {
  const { types } = discover({ ...collection('/keys', { get: gives, delete: {} }), '/keys/{id}/config': { post: writes } });
  expect(types).toMatchObject([{ selection: { update_operation: 'POST /keys/{id}/config' } }]);
});

test('a type reports a guessed ID, the inputs that cannot show drift, and its secrets', () => {
  const answer = { responses: { 200: content(object({ slug: text, title: text, apiToken: text })) } };
  const post = { ...answer, requestBody: content(object({ title: text, password: text })) };
  expect(discover({ '/apps': { post }, '/apps/{app}': { get: answer, delete: {} } }).types[0].notes).toEqual([
    'Its ID is a guess: slug.', 'Inputs that cannot show drift: password.', 'Marked as secret: password, api_token.',
  ]);
});
