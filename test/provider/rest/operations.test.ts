import { findOperations } from '../../../provider/rest/spec/operations';
import { Spec } from '../../../provider/rest/spec/spec';
import { object, text } from '../../support/schemas';

const content = (schema: object) => ({ content: { 'application/json': { schema } } });
const get = { responses: { 200: content(object({ id: text, title: text })) } };
const write = (summary?: string, more = {}) => ({ ...get, summary, requestBody: content(object({ title: text })), ...more });

function operations(paths: object, path: string) {
  const found = findOperations(new Spec({ openapi: '3.0.3', paths }, 'spec.json'), { path });
  return [found.create, found.read, found.update, found.delete].map((operation) => operation && `${operation.method} ${operation.path}`);
}

test.each([
  [write('Add a new or update an existing rule'), true],
  [write(undefined, { operationId: 'rules-write' }), true],
  [write('Create a rule', { description: 'Creates the rule, or replaces it.' }), true],
  [write(), true],
  [write('Create a rule'), false],
  [write('Enable a rule'), false],
  [write(undefined, { responses: { 201: {}, 409: {} } }), false],
])('a POST on the item creates it, and updates it unless it only creates: %#', (post, updates) => {
  expect(operations({ '/rules/{name}': { get, post, delete: {} } }, '/rules'))
    .toEqual(['POST /rules/{name}', 'GET /rules/{name}', updates ? 'POST /rules/{name}' : undefined, 'DELETE /rules/{name}']);
});

test.each(['id', 'rule_id', 'ruleId', 'Sid'])('a POST on an item that the server names by {%s} is no create', (name) => {
  expect(() => operations({ [`/rules/{${name}}`]: { get, post: write(), delete: {} } }, '/rules')).toThrow('Nothing creates');
});

test('a POST that writes settings also updates them', () => {
  expect(operations({ '/cors': { get, post: write('Configure CORS'), delete: {} } }, '/cors')[2]).toBe('POST /cors');
});

test('a POST that makes many objects gives way to the one on the item', () => {
  const list = { type: 'array', items: text };
  const bulk = { requestBody: content(object({ names: list })), responses: { 201: content(list) } };
  const paths = { '/users': { post: bulk }, '/users/{name}': { get, post: { summary: 'Create a user' }, delete: {} } };
  expect(operations(paths, '/users')[0]).toBe('POST /users/{name}');
});

test('a link is neither read nor deleted at the path of its target', () => {
  const users = { '/users': { post: write() }, '/users/{id}': { get, delete: {} } };
  const link = { ...users, '/teams/{team}/users': { post: write('Add a user') } };
  expect(() => operations(link, '/teams/{team}/users')).toThrow('Nothing reads');
  expect(() => operations({ ...link, '/teams/{team}/users/{id}': { delete: {} } }, '/teams/{team}/users')).toThrow('Nothing reads');
  expect(operations({ ...users, '/teams/{team}/users': { post: write('Create a user') } }, '/teams/{team}/users')[1])
    .toBe('GET /users/{id}');
});
