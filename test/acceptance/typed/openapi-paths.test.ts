import * as fs from 'node:fs';
import { createServer } from 'node:http';
import * as path from 'node:path';
import { text as bodyOf } from 'node:stream/consumers';
import { installProvider, REQUIRED_PROVIDERS, steps } from '../support';
import { listen } from '../../support/loopback';
import { object, text } from '../../support/schemas';

const content = (schema: object) => ({ content: { 'application/json': { schema } } });
const takes = (name: string) => ({ requestBody: content(object({ [name]: text })) });
const gives = (schema: object) => ({ responses: { 200: content(schema) } });
const SPEC = {
  openapi: '3.0.3',
  paths: {
    '/orgs/{org}/teams': { post: { ...takes('name'), ...gives({ type: 'integer' }) } },
    '/teams/{id}': { get: gives(object({ name: text })), delete: {} },
    '/teams/{id}/members/{user}': { get: { responses: { 204: {} } }, put: {}, delete: {} },
    '/settings': { get: gives(object({ theme: text })), patch: takes('theme') },
  },
};

test('teams that live apart from their org, an association and a singleton are created, imported and deleted', async () => {
  const objects = new Map([['/teams/1', '{"name":"old"}'], ['/settings', '{"theme":"plain"}']]);
  const changes: string[] = [];
  const server = createServer(async (request, response) => {
    const [method, url, body] = [request.method, request.url!, await bodyOf(request)];
    if (method === 'GET') return response.writeHead(objects.has(url) ? (objects.get(url) ? 200 : 204) : 404).end(objects.get(url));
    changes.push(`${method} ${url}`);
    if (method === 'DELETE') objects.delete(url);
    else objects.set(method === 'POST' ? '/teams/2' : url, body);
    return method === 'POST' ? response.end('2') : response.writeHead(204).end();
  });
  const api = { spec_file: 'api.json', base_url: `http://127.0.0.1:${await listen(server)}` };
  const types = {
    team: { openapi: { ...api, path: '/orgs/{org}/teams' } },
    member: { openapi: { ...api, path: '/teams/{id}/members/{user}' } },
    settings: { openapi: { ...api, path: '/settings', delete_body: { theme: 'light' } } },
  };
  const hcl = `${REQUIRED_PROVIDERS}
    resource "stateful_team" "all" {
      for_each = toset(["new", "old"])
      org      = "acme"
      name     = each.key
    }
    import {
      to = stateful_team.all["old"]
      id = "1"
    }
    resource "stateful_member" "ann" {
      parent_id = stateful_team.all["new"].id
      user      = "ann"
    }
    resource "stateful_settings" "all" { theme = "dark" }
    output "org" { value = stateful_team.all["old"].org }`;
  await steps({
    files: { 'api.json': JSON.stringify(SPEC), 'stateful.types.yaml': JSON.stringify({ types }) },
    steps: [{
      before: installProvider,
      hcl,
      check: (workspace) => {
        expect(changes.sort()).toEqual(['PATCH /settings', 'POST /orgs/acme/teams', 'PUT /teams/2/members/ann']);
        expect(workspace.outputs().org).toBe('acme');
      },
    }],
    checkDestroyed: () => expect([...objects]).toEqual([['/settings', '{"theme":"light"}']]),
  }).finally(() => server.close());
});

test('state that holds a namespace under two names plans nothing once the second is removed', async () => {
  const repo = object({ name: text, owner: object({ login: text }) });
  const paths = {
    '/orgs/{org}/repos': { post: { ...takes('name'), ...gives(repo) } },
    '/repos/{owner}/{name}': { get: gives(repo), delete: {} },
  };
  const changes: string[] = [];
  const server = createServer(({ method, url }, response) => {
    if (method !== 'GET') changes.push(`${method} ${url}`);
    if (changes.length === 1) response.end('{"name":"web","owner":{"login":"acme"}}');
    else response.writeHead(method === 'GET' ? 404 : 204).end();
  });
  const base_url = `http://127.0.0.1:${await listen(server)}`;
  const fixed = { ...text, 'x-replace': true };
  const item = '/repos/{parent_owner}/{id}';
  // What an earlier release made of the definition below.
  const earlier = {
    schema: object({
      name: fixed,
      owner: { ...object({ login: text }), readOnly: true },
      parent_owner: fixed,
      org: { ...fixed, 'writeOnly': true, 'x-sensitive': false },
      id: { ...text, readOnly: true },
    }),
    handler: {
      http: {
        base_url,
        create: { method: 'POST', path: '/orgs/{org}/repos', fields: ['name'] },
        read: { method: 'GET', path: item },
        delete: { method: 'DELETE', path: item },
        parents: ['parent_owner'],
        id_property: 'name',
      },
    },
  };
  const named = { read_operation: 'GET /repos/{owner}/{name}', delete_operation: 'DELETE /repos/{owner}/{name}' };
  const current = { openapi: { spec_file: 'api.json', base_url, path: '/orgs/{org}/repos', ...named } };
  const hcl = (more = '') => `${REQUIRED_PROVIDERS}
    resource "stateful_repo" "web" {
      org  = "acme"
      name = "web"
      ${more}
    }`;
  const definitions = (type: object) => JSON.stringify({ types: { repo: type } });
  await steps({
    files: { 'api.json': JSON.stringify({ openapi: '3.0.3', paths }), 'stateful.types.yaml': definitions(earlier) },
    steps: [
      { before: installProvider, hcl: hcl('parent_owner = "acme"') },
      {
        before: ({ directory }) => fs.writeFileSync(path.join(directory, 'stateful.types.yaml'), definitions(current)),
        hcl: hcl(),
        expectActions: {},
      },
    ],
    checkDestroyed: () => expect(changes).toEqual(['POST /orgs/acme/repos', 'DELETE /repos/acme/web']),
  }).finally(() => server.close());
});
