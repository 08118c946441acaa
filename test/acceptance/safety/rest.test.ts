import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { createServer, Server } from 'node:http';
import * as path from 'node:path';
import { text as bodyOf } from 'node:stream/consumers';
import { TerraformStack, TerraformVariable } from 'cdktf';
import { OpenApiProps, ResourceType, Secret, StatefulProvider, StatefulResource } from 'cdktf-stateful';
import { Workspace } from 'cdktf-stateful/testing';
import { CLI, installProvider, PACKAGE, REQUIRED_PROVIDERS, ROOT, usualTools, workspace } from '../support';
import { listen } from '../../support/loopback';
import { object, text } from '../../support/schemas';

const TOKEN = 'the-api-token';
const content = (schema: object) => ({ content: { 'application/json': { schema } } });
const fields = { name: text, password: text, token_type: text };
const responses = { 200: content(object({ id: text, ...fields })) };
const write = { requestBody: content(object(fields)), responses };
const SPEC = JSON.stringify({
  openapi: '3.0.3',
  paths: {
    '/users': { post: write },
    '/users/{id}': { get: { responses }, put: write, delete: {} },
    '/tickets': { post: write },
    '/tickets/{id}': { get: { responses }, put: write },
  },
});

const servers: Server[] = [];
afterAll(() => servers.forEach((server) => server.close()));

async function api() {
  const world = { objects: new Map<string, object>(), changes: [] as string[], page: undefined as string | undefined };
  const server = createServer(async (request, response) => {
    const [method, body] = [request.method, await bodyOf(request)];
    if (world.page) return response.writeHead(404, { 'content-type': 'text/html' }).end(world.page);
    if (request.headers.authorization !== `Bearer ${TOKEN}`) return response.writeHead(401).end();
    if (method !== 'GET') world.changes.push(`${method} ${request.url}`);
    const url = method === 'POST' ? `${request.url}/${world.changes.length}` : request.url!;
    if (method !== 'POST' && !world.objects.has(url)) return response.writeHead(404).end('{}');
    if (method === 'DELETE') return world.objects.delete(url) && response.writeHead(204).end();
    if (body) world.objects.set(url, JSON.parse(body));
    return response.end(JSON.stringify({ ...world.objects.get(url), id: path.basename(url) }));
  });
  servers.push(server);
  return Object.assign(world, { url: `http://127.0.0.1:${await listen(server)}` });
}

async function failure(space: Workspace, ...args: string[]): Promise<string> {
  const { exitCode, output } = await space.run([...args, '-no-color']);
  expect(exitCode).toBe(1);
  return output.replace(/\s+/g, ' ');
}

function plainHcl(terraform: string, url: string) {
  const space = workspace({ terraform, files: { 'api.json': SPEC }, env: { API_TOKEN: TOKEN } });
  const define = (options: object = {}) => space.write('stateful.types.json', JSON.stringify({
    types: {
      user: { openapi: { spec_file: 'api.json', path: '/users', base_url: url, bearer_token: { environment: 'API_TOKEN' }, ...options } },
    },
  }));
  const declare = (password: string) => space.hcl(`${REQUIRED_PROVIDERS}
    resource "stateful_user" "al" {
      password   = "${password}"
      token_type = "plain-kind"
    }`);
  installProvider(space);
  return { space, define, declare };
}

describe.each(usualTools())('on $name', ({ terraform }) => {
  test('a gateway\'s 404 and a soft delete stop the run, until an option says what they mean', async () => {
    const world = await api();
    const { space, define, declare } = plainHcl(terraform, world.url);
    define();
    declare('first-password');
    const { output } = await space.apply();
    expect([output.includes('first-password'), output.includes('plain-kind')]).toEqual([false, true]);

    world.page = '<h1>404 Not Found</h1>';
    expect(await failure(space, 'destroy', '-auto-approve')).toMatch(/stateful_user.*may not come from the API.*goneText/);
    expect(await failure(space, 'destroy', '-auto-approve', '-refresh=false')).toContain('may not come from the API');
    expect(space.state().resources).toHaveLength(1);

    world.page = undefined;
    world.objects.set('/users/1', { deleted: true });
    expect(await failure(space, 'plan')).toContain('set goneWhen (gone_when) to { "deleted": true }');
    define({ gone_when: { deleted: true }, gone_text: 'No such user' });
    await space.apply();
    expect(world.changes).toEqual(['POST /users', 'POST /users']);

    world.page = '<h1>No such user</h1>';
    await space.destroy();
    expect(space.state().resources).toEqual([]);
  });

  test('state with a visible password and a literal token opens, and an apply moves the token out of it', async () => {
    const world = await api();
    const { space, define, declare } = plainHcl(terraform, world.url);
    define({ overrides: { password: { sensitive: false } } });
    declare('first-password');
    await space.apply();
    define();
    expect((await space.run(['plan', '-detailed-exitcode'])).exitCode).toBe(0);

    // Earlier releases stored a literal credential as any other header is stored.
    const file = path.join(space.stackDirectory, 'terraform.tfstate');
    const state = JSON.parse(fs.readFileSync(file, 'utf8'));
    const { attributes } = state.resources[0].instances[0];
    const literal = { bearer_token: undefined, headers: { Authorization: `Bearer ${TOKEN}` } };
    const memo = JSON.parse(attributes.memo);
    Object.assign(memo.settings.handler.http, literal);
    attributes.memo = JSON.stringify({ ...memo, creation: '0'.repeat(16) });
    const released = JSON.stringify(state);
    fs.writeFileSync(file, released);

    define(literal);
    const refusal = await failure(space, 'plan');
    expect(refusal).toMatch(/"user".*"Authorization" in headers is a literal credential.*with auth/);
    expect(refusal).not.toContain(TOKEN);

    define({ headers: { 'X-Tenant': 'acme' } });
    await space.apply();
    expect([fs.readFileSync(file, 'utf8').includes(TOKEN), world.changes]).toEqual([false, ['POST /users']]);

    fs.writeFileSync(file, released);
    await space.destroy();
    expect(world.changes).toEqual(['POST /users', 'DELETE /users/1']);
  });

  test('the root module cannot define a module\'s type differently', async () => {
    const { space, define } = plainHcl(terraform, 'http://127.0.0.1:1');
    define();
    space.write('users/api.json', SPEC);
    space.write('users/stateful.types.json', space.read('stateful.types.json').replace(':1', ':2'));
    space.write('users/main.tf', `${REQUIRED_PROVIDERS}\nresource "stateful_user" "al" {}`);
    space.hcl('module "users" { source = "./users" }');
    expect(await failure(space, 'plan')).toMatch(/"user" has two different definitions.*module\.users.*keep it in only one place/);
    space.remove('stateful.types.json');
    expect((await space.runToSuccess(['plan', '-no-color'])).output).toContain('1 to add');
  });

  test('discover comments out a type that has no delete', async () => {
    const space = workspace({ terraform, files: { 'api.json': SPEC } });
    const discover = (...args: string[]) =>
      spawnSync(process.execPath, [CLI, 'discover', 'api.json', ...args], { cwd: space.directory, encoding: 'utf8' });
    const { stdout, stderr } = discover();
    expect(stderr).toContain('Types that have no delete: 1.');
    expect(Object.keys(JSON.parse(discover('--json').stdout).types)).toEqual(['user']);

    installProvider(space);
    space.hcl(`${REQUIRED_PROVIDERS}\nresource "stateful_user" "a" {}\nresource "stateful_ticket" "a" {}`);
    space.write('stateful.types.yaml', stdout);
    expect(await failure(space, 'validate')).toContain('does not support resource type "stateful_ticket"');
    space.write('stateful.types.yaml', stdout.replace(/^ {2}# /gm, '  '));
    await space.runToSuccess(['validate']);
  });

  test('configuration can be generated in a stack\'s directory, but only a construct can import the object', async () => {
    const world = await api();
    world.objects.set('/users/7', { name: 'al' });
    const space = workspace({ terraform, files: { 'api.json': SPEC }, env: { API_TOKEN: TOKEN } });
    const userType = (stack: TerraformStack) => {
      new StatefulProvider(stack, 'stateful');
      const bearerToken = Secret.fromEnvironment('API_TOKEN');
      return ResourceType.fromOpenApi(stack, 'user', { specFile: 'api.json', path: '/users', baseUrl: world.url, bearerToken });
    };
    space.synth(userType);
    const [imports, generated] = ['imports.tf', 'generated.tf'].map((name) => path.join(space.stackDirectory, name));
    fs.writeFileSync(imports, 'import {\n  to = stateful_user.found\n  id = "7"\n}\n');
    await space.runToSuccess(['plan', '-generate-config-out=generated.tf']);
    expect(fs.readFileSync(generated, 'utf8')).toMatch(/name += "al"/);
    expect(await failure(space, 'apply', '-auto-approve')).toMatch(/nothing is imported while generated\.tf.*importFrom/);
    expect(space.state().resources).toEqual([]);

    [imports, generated].forEach((file) => fs.rmSync(file));
    space.synth((stack) => new StatefulResource(stack, 'al', { resourceType: userType(stack), desired: { name: 'al' } }).importFrom('7'));
    expect((await space.apply()).output).toContain('1 imported');
    expect(world.changes).toEqual([]);
  });
});

test('synth refuses a literal credential, and takes one from a variable', () => {
  const space = workspace({ files: { 'api.json': SPEC } });
  const synth = (options: (stack: TerraformStack) => Partial<OpenApiProps>) => () => space.synth((stack) =>
    ResourceType.fromOpenApi(stack, 'user', { specFile: 'api.json', path: '/users', baseUrl: 'http://127.0.0.1:1', ...options(stack) }));
  expect(synth(() => ({ headers: { Authorization: `Bearer ${TOKEN}` } }))).toThrow(/user.*is a literal credential[^]*with auth/);
  expect(synth(() => ({ query: { api_key: TOKEN } }))).toThrow('"api_key" in query');
  const variable = (stack: TerraformStack) => new TerraformVariable(stack, 'token', {}).stringValue;
  expect(synth((stack) => ({ headers: { Authorization: `Bearer ${variable(stack)}` } }))).not.toThrow();
});

test('a provider whose schema has a keyword that would be ignored is not built', () => {
  const space = workspace();
  fs.mkdirSync(space.path('node_modules'), { recursive: true });
  fs.symlinkSync(PACKAGE, space.path('node_modules/cdktf-stateful'));
  for (const name of ['zod', 'esbuild']) fs.symlinkSync(path.join(ROOT, 'node_modules', name), space.path(`node_modules/${name}`));
  const build = (keyword: string) => {
    space.write('provider.ts', `import { defineProvider, defineResource } from 'cdktf-stateful/provider';
      import { z } from 'zod';
      const schema = z.object({ pin: z.string().meta({ '${keyword}': true }) });
      const note = defineResource({ schema, create: () => ({ id: '1' }), read: ({ desired }) => desired, delete() {} });
      export default defineProvider({ source: 'example.com/acme/notes', version: '1.0.0', resources: { note } });`);
    return spawnSync(process.execPath, [CLI, 'build', '--runtime', 'node'], { cwd: space.directory, encoding: 'utf8' });
  };
  expect(build('sensitive')).toMatchObject({ status: 1, stderr: expect.stringMatching(/"pin" has the keyword sensitive[^]*x-sensitive/) });
  expect(space.exists('dist')).toBe(false);
  expect(build('x-sensitive').status).toBe(0);
});
