import * as fs from 'node:fs';
import * as http from 'node:http';
import { AddressInfo } from 'node:net';
import * as path from 'node:path';
import { startVault } from '../../field/servers/vault';
import { PACKAGE, ROOT, scratchDirectory, TERRAFORM, workspace } from '../support';

function project(source: string, spec: string) {
  const directory = scratchDirectory();
  fs.mkdirSync(path.join(directory, 'node_modules'));
  fs.symlinkSync(PACKAGE, path.join(directory, 'node_modules/cdktf-stateful'));
  fs.symlinkSync(path.join(ROOT, 'node_modules/zod'), path.join(directory, 'node_modules/zod'));
  fs.writeFileSync(path.join(directory, 'provider.ts'), source);
  fs.writeFileSync(path.join(directory, 'openapi.json'), spec);
  return workspace({ terraform: TERRAFORM, provider: path.join(directory, 'provider.ts') });
}

const requiring = (name: string) => `terraform {\n required_providers {\n ${name} = { source = "example.com/acme/${name}" }\n }\n}\n`;

test('the example manages a secret and a transit key on Vault, after it has logged in', async () => {
  const vault = await startVault();
  const ask = async (method: string, route: string, body?: object) => {
    const response = await fetch(vault.baseUrl + route, { method, headers: vault.headers, body: JSON.stringify(body) });
    return { status: response.status, body: await response.json().catch(() => undefined) as { data: { data: object } } };
  };
  try {
    await ask('PUT', '/sys/policies/acl/all', { policy: 'path "*" { capabilities = ["create", "read", "update", "delete", "list"] }' });
    await ask('POST', '/auth/userpass/users/ann', { password: 'open-sesame', token_policies: ['all'] });
    await ask('POST', '/secret/data/theirs', { data: { a: 'kept' } });
    const example = fs.readFileSync(path.join(ROOT, 'examples/openapi-functions/provider.ts'), 'utf8');
    const space = project(example, JSON.stringify((await ask('GET', '/sys/internal/specs/openapi')).body));
    const stack = (value: string, more = '') => space.hcl(`${requiring('vault')}
      provider "vault" {
        base_url   = "${vault.baseUrl}"
        user       = "ann"
        passphrase = "open-sesame"
      }
      resource "vault_transit_key" "k" { name = "k" }
      resource "vault_secret" "s" {
        name = "a b?c"
        data = { a = "${value}" }
      }
      data "vault_seal_status" "now" {}
      output "sealed" { value = data.vault_seal_status.now.sealed }
      ${more}`);
    const theirs = 'resource "vault_secret" "t" {\n name = "theirs"\n data = { a = "kept" }\n}\n';

    stack('first-value', theirs);
    expect((await space.run(['apply', '-auto-approve'])).output).toContain('"theirs" exists already');
    expect((await ask('GET', '/transit/keys/k')).status).toBe(200);

    stack('second-value', `${theirs}import {\n to = vault_secret.t\n id = "theirs"\n}`);
    expect((await space.apply()).output).toContain('1 imported, 0 added, 1 changed, 0 destroyed');
    expect((await ask('GET', '/secret/data/a%20b%3Fc')).body.data.data).toEqual({ a: 'second-value' });
    expect(space.outputs()).toEqual({ sealed: false });

    await ask('POST', '/secret/data/a%20b%3Fc', { data: { a: 'drifted' } });
    await ask('DELETE', '/secret/metadata/theirs');
    stack('second-value', theirs);
    expect((await space.apply()).output).toContain('1 added, 1 changed, 0 destroyed');

    await space.destroy();
    for (const route of ['/transit/keys/k', '/secret/data/theirs', '/secret/data/a%20b%3Fc']) {
      expect((await ask('GET', route)).status).toBe(404);
    }
  } finally {
    await vault.stop();
  }
});

const json = (schema: object) => ({ content: { 'application/json': { schema } } });
const NOTE = { type: 'object', properties: { id: { type: 'string', readOnly: true }, text: { type: 'string' } } };
const SPEC = {
  openapi: '3.0.0',
  paths: {
    '/books/{book}/notes': { post: { requestBody: json(NOTE), responses: { 201: json(NOTE) } } },
    '/books/{book}/notes/{id}': { delete: { responses: { 204: {} } } },
  },
};
const NOTES = `import { defineProvider, openApiResources } from 'cdktf-stateful/provider';
export default defineProvider({ source: 'example.com/acme/notes', version: '1.0.0', resources: openApiResources({
  specFile: 'openapi.json',
  retries: 1,
  login: async ({ api }) => ({ cookie: 'session=' + (await api.request('POST', '/login')).body.session }),
  types: { note: {
    path: '/books/{book}/notes',
    async create({ api, desired, next }) {
      const made = await next();
      if (desired.text === 'bad') await api.request('POST', '/publish');
      return made;
    },
    read: async ({ api, params }) => (await api.request('GET', '/books/{book}')).body.find((note) => note.id === params.id) ?? null,
    update: async ({ api, desired }) => void await api.request('PUT', '/books/{book}/texts/{id}', { body: [desired.text] }),
    list: async ({ api }) => (await api.request('GET', '/books/{book}')).body,
  } },
}) });`;

test('functions complete a type from the spec, share a session, and keep track of a create that fails halfway', async () => {
  const notes = new Map<string, string>();
  let [logins, made, session] = [0, 0, ''];
  const server = http.createServer(async (request, response) => {
    const text = Buffer.concat(await request.toArray()).toString();
    const answer = (status: number, body: unknown) => response.writeHead(status).end(JSON.stringify(body));
    const { method, url = '', headers: { cookie } } = request;
    const id = url.split('/').at(-1)!;
    if (url === '/login') return answer(200, { session: session = `hush-hush-${++logins}` });
    if (cookie !== `session=${session}`) return answer(401, {});
    if (url === '/publish') return answer(500, { error: `no luck for ${session}` });
    if (!url.startsWith('/books/a%2Fb')) return answer(400, {});
    if (method === 'GET') return answer(200, [...notes].map(([key, value]) => ({ id: key, text: value })));
    if (method === 'DELETE') return answer(200, { deleted: notes.delete(id) });
    if (method === 'PUT') {
      session = 'expired';
      return answer(200, notes.set(id, JSON.parse(text)[0]));
    }
    notes.set(`n${++made}`, JSON.parse(text).text);
    return answer(201, { id: `n${made}` });
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  try {
    const space = project(NOTES, JSON.stringify(SPEC));
    const stack = (texts: string[], more = '') => space.hcl(`${requiring('notes')}
      provider "notes" { base_url = "http://127.0.0.1:${(server.address() as AddressInfo).port}" }
      ${texts.map((text, index) => `resource "notes_note" "n${index}" {\n book = "a/b"\n text = "${text}"\n}`).join('\n')}
      ${more}`);

    stack(['one', 'two', 'bad']);
    const { output } = await space.run(['apply', '-auto-approve']);
    expect(output).toContain('answered 500');
    expect(output).not.toContain('hush-hush');
    expect([logins, made]).toEqual([1, 3]);

    stack(['uno', 'two']);
    expect((await space.apply()).output).toContain('0 added, 1 changed, 1 destroyed');
    expect([...notes.values()].sort()).toEqual(['two', 'uno']);
    // After the first run's: one for the plan, one for the apply, and one after the update has ended the session.
    expect(logins).toBe(4);

    stack(['uno', 'two'], `data "notes_note_list" "all" { filter = { book = "a/b" } }
      output "ids" { value = data.notes_note_list.all.items[*].id }`);
    expect((await space.apply()).output).toContain('0 added, 0 changed, 0 destroyed');
    expect(space.outputs()).toEqual({ ids: [...notes.keys()].map((id) => `a%2Fb/${id}`) });

    await space.destroy();
    expect(notes.size).toBe(0);
  } finally {
    server.closeAllConnections();
    server.close();
  }
});
