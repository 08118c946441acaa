import { createServer } from 'node:http';
import { installProvider, REQUIRED_PROVIDERS, steps } from '../support';
import { listen } from '../../support/loopback';
import { object, text } from '../../support/schemas';

const parameters = [{ in: 'header', name: 'X-Tenant', required: true, schema: text }];
const schema = object({ data: { type: 'array', items: object({ name: text }) } });
const gives = (body: object) => ({ responses: { 200: { content: { 'application/json': { schema: body } } } } });
const door = object({ id: text, name: text });
const SPEC = {
  openapi: '3.0.3',
  paths: {
    '/homes/{home}/keys': {
      parameters,
      get: { parameters: [{ in: 'query', name: 'offset' }], ...gives(schema) },
    },
    '/homes/{home}/keys/{name}': { parameters, put: {}, delete: {} },
    '/homes/{home}/doors': { post: gives(door), get: gives({ type: 'array', items: door }) },
    '/doors/{id}': { get: gives(door), delete: {} },
  },
};

test('objects that only a paged list shows are created, imported, listed and deleted', async () => {
  const names = new Set(['A', 'OLD']);
  const changes: string[] = [];
  const server = createServer(({ method, url, headers }, response) => {
    const { pathname, searchParams } = new URL(url!, 'http://127.0.0.1');
    if (pathname === '/homes/h/doors') return response.end('[{"id":"1","name":"front"}]');
    if (headers['x-tenant'] !== 'acme' || searchParams.get('v') !== '2') return response.writeHead(400).end();
    const name = pathname.split('/')[4]?.toUpperCase();
    if (method !== 'GET') changes.push(`${method} ${name}`);
    if (method === 'PUT') names.add(name);
    if (method === 'DELETE') names.delete(name);
    if (method !== 'GET') return response.writeHead(204).end();
    return response.end(JSON.stringify({ data: [...names].splice(Number(searchParams.get('offset')), 2).map((it) => ({ name: it })) }));
  });
  const url = `http://127.0.0.1:${await listen(server)}`;
  const api = { spec_file: 'api.json', base_url: url, query: { v: '2' } };
  const types = { key: { openapi: { ...api, path: '/homes/{home}/keys' } }, door: { openapi: { ...api, path: '/homes/{home}/doors' } } };
  const hcl = `${REQUIRED_PROVIDERS}
    resource "stateful_key" "all" {
      for_each = toset(["new", "OLD"])
      home     = "h"
      name     = each.key
      x_tenant = "acme"
    }
    import {
      to = stateful_key.all["OLD"]
      id = "h/OLD?X-Tenant=acme"
    }
    data "stateful_key_list" "all" {
      filter     = { home = "h", x_tenant = "acme" }
      depends_on = [stateful_key.all]
    }
    data "stateful_door_list" "all" { filter = { home = "h" } }
    output "ids" { value = concat(data.stateful_door_list.all.items[*].id, data.stateful_key_list.all.items[*].id) }`;
  await steps({
    files: { 'api.json': JSON.stringify(SPEC), 'stateful.types.yaml': JSON.stringify({ types }) },
    steps: [
      { before: installProvider, hcl, check: (workspace) => expect(workspace.outputs().ids).toEqual(['1', 'h/A', 'h/NEW', 'h/OLD']) },
    ],
    checkDestroyed: () => expect(changes.sort()).toEqual(['DELETE NEW', 'DELETE OLD', 'PUT NEW']),
  }).finally(() => server.close());
});
