import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as http from 'node:http';
import * as path from 'node:path';
import { App, TerraformStack } from 'cdktf';
import { Command, Handler, ResourceType, StatefulResource } from 'cdktf-stateful';
import { CLI, ROOT, scratchDirectory } from '../support';
import { CdktfApp } from '../support/cdktf-app';
import { listen } from '../../support/loopback';

const EXAMPLE = path.join(ROOT, 'examples/generate');
const TEXT = 'ends */ throw 1; /* here\u2028// @ts-nocheck\n@internal a@internal `${x}` \\';
const ODD_NAMES = [
  'class', 'type', 'build', 'getUrl', 'get', 'Get', 'ip_v4', 'x_y_z', '2fa', 'user-id', 'userId', 'user_id', 'odd', 'a"b\\c', 'a.b',
  '名前', '*/', 'toString', 'resolve', 'asToken', 'countValue', 'writeOnly', 'resourceType',
];

/** Every name that a resource has, so that a new one cannot be forgotten. */
function inheritedNames(): string[] {
  const stack = new TerraformStack(new App({ outdir: scratchDirectory() }), 'stack');
  const handler = Handler.fromCommands({ onCreate: Command.shell('true') });
  const resourceType = new ResourceType(stack, 'kind', { schema: { properties: {} }, handler });
  const names: string[] = [];
  for (let it = new StatefulResource(stack, 'it', { resourceType, desired: {} }); it; it = Object.getPrototypeOf(it)) {
    names.push(...Object.getOwnPropertyNames(it));
  }
  return names;
}

const strings = (names: string[]) => Object.fromEntries(names.map((name) => [name, { type: 'string', description: TEXT }]));
const entry = { type: 'object', properties: { 'max-age': { type: 'number' }, 'on': { type: 'boolean' } } };
const odd = () => ({
  description: TEXT,
  properties: {
    ...strings([...ODD_NAMES, ...inheritedNames()]),
    nested: { properties: strings(ODD_NAMES) },
    by_name: { additionalProperties: { type: 'array', items: entry } },
    rules: { type: 'array', items: entry },
    free_form: { default: TEXT },
    api_key: { type: 'string', writeOnly: true },
  },
});

const pet = { required: ['pet_name'], properties: { id: { type: 'string', readOnly: true }, pet_name: { type: 'string' } } };
const body = { description: 'A pet', content: { 'application/json': { schema: pet } } };
const SPEC = {
  openapi: '3.0.3',
  info: { title: 'Pets', version: '1' },
  paths: {
    '/pets': { post: { requestBody: body, responses: { 201: body } } },
    '/pets/{id}': {
      parameters: [{ name: 'id', in: 'path', required: true, schema: { type: 'string' } }],
      get: { responses: { 200: body } },
      delete: { requestBody: body, responses: { 204: { description: 'Gone' } } },
    },
  },
};

const requests: string[] = [];
const server = http.createServer(async (request, response) => {
  const sent = Buffer.concat(await request.toArray()).toString();
  requests.push(`${request.method} ${request.url} ${request.headers['x-team']} ${sent}`.trim());
  if (!request.headers.authorization?.startsWith('Basic ')) requests.push('with no credentials');
  response.writeHead(200, { 'content-type': 'application/json' }).end('{"id":"p1","pet_name":"Rex"}');
});
afterAll(() => new Promise((resolve) => server.close(resolve)));

const MAIN = `
import { deepStrictEqual, throws } from 'node:assert';
import { App, TerraformLocal, TerraformOutput, TerraformStack } from 'cdktf';
import { Handler, HttpAuth, Secret } from 'cdktf-stateful';
import { Odd, OddType } from './generated/odd';
import { Pets, PetsType } from './generated/pets';
import { addUsers } from './users';
const app = new App({ outdir: 'out' });
const stack = new TerraformStack(app, 'main');
const alice = addUsers(stack);
const resourceType = new OddType(stack, 'odds', { handler: Handler.fromModule('odd.mjs') });
const rule = new TerraformLocal(stack, 'rule', { 'max-age': 3 });
const first = new Odd(stack, 'first', {
  resourceType, classValue: 'c', valueGetUrl: 'g', ipv4: 'i', userId: 'u1', userIdValue: 'u2', userIdValue2: 'u3', countValue: 'v',
  countValue2: 'n', abC: 'q', nested: { typeValue: alice.homeAddress.zipCode, abC: 'r' }, freeForm: { max_age: { maxAge: 1 } },
  byName: { maxAge: [{ 'max-age': 1, 'on': true }] }, rules: [{ maxAge: alice.revision }, rule.expression],
  writeOnly: { apiKey: 'hush-hush' },
});
const second = new Odd(stack, 'second', { resourceType, nested: first.nested.asToken, rules: first.rules, dependsOn: [alice] });
new TerraformOutput(stack, 'all', { value: [alice.id, alice.role, alice.groups, first.abC, second.nested.abC, second.rules] });
const pets = new PetsType(stack, 'pets', {
  baseUrl: process.argv[2], headers: { 'X-Team': 'a' }, requestsPerSecond: 50, auth: HttpAuth.basic('me', Secret.fromEnvironment('HOME')),
});
new Pets(stack, 'rex', { resourceType: pets, petName: 'Rex' });
app.synth();
deepStrictEqual([Odd.tfResourceType, Pets.tfResourceType, pets.tfResourceType], ['stateful_odd', 'stateful_pets', 'stateful_pets']);
new Odd(stack, 'other', { resourceType: new OddType(stack, 'others', { typeName: 'other', handler: Handler.fromModule('odd.mjs') }) });
throws(() => Odd.tfResourceType, /typeName gave it another type/);`;

const WRONG = [
  'new User(scope, "a", { resourceType });',
  'new User(scope, "a", { resourceType, userName: 1 });',
  'new User(scope, "a", { resourceType, userName: "a", nickname: "b" });',
  'new User(scope, "a", { resourceType, userName: "a", revision: 1 });',
  'new User(scope, "a", { resourceType, userName: "a", homeAddress: { zip_code: "1" } });',
  'new User(scope, "a", { resourceType: other, userName: "a" });',
  'new User(scope, "a", { resourceType, userName: "a" }).homeAddress.street;',
  'new Pets(scope, "a", { resourceType: new PetsType(scope, "b", { baseUrl: "" }) });',
  'export const a: UserHandler = { create({ desired }) { void desired.userName; } };',
  'export const b: UserHandler = { read: () => ({ revision: "1" }) };',
  'export const c: UserHandler = { delete: ({ desired }) => desired.role === "owner" };',
  'export const d: UserHandler = { validate: ({ desired }) => [{ path: desired.user_name }] };',
  'export const e: UserHandler = { normalize: ({ value }) => ({ ...value, groups: value.role }) };',
  'export const f: UserHandler = { upgrade: ({ desired }) => ({ desired: { userName: String(desired.login) } }) };',
  'export const g: UserHandler = { list: () => [{ user_name: "a" }] };',
  'export const h: UserHandler = { list: () => [{ id: "a", revision: "1" }] };',
  'export const i: UserHandler = { list: ({ filter }) => [{ id: String(filter.userName) }] };',
];

const app = new CdktfApp();
const node = (program: string, ...args: string[]) => {
  const { status, stdout, stderr } = spawnSync(process.execPath, [program, ...args], { cwd: app.directory, encoding: 'utf8' });
  return { status, output: stdout + stderr };
};
const generate = (...args: string[]) => node(CLI, 'generate', ...args);
const succeeds = (result: { status: number | null; output: string }) => expect(result).toEqual({ status: 0, output: expect.any(String) });

beforeAll(() => {
  app.installUnpacked();
  for (const file of fs.readdirSync(EXAMPLE)) app.write(file, fs.readFileSync(path.join(EXAMPLE, file), 'utf8'));
  app.write('odd.schema.json', JSON.stringify(odd()));
  succeeds(generate('user.yaml', 'odd.schema.json'));
  app.write('pets.json', JSON.stringify(SPEC));
  succeeds(generate('--openapi', 'pets.json', '--path', '/pets', '--read-operation', 'none',
    '--overrides', '{"pet_name": {"compare": "ignore-case", "writeOnly": false}}', '--job', '{"urlHeader": "X-Job"}'));
});

test('tsc refuses each wrong use and no other, and what it compiles deploys', async () => {
  app.write('main.ts', MAIN);
  app.write('odd.mjs', `import * as fs from 'node:fs';
    export default { create({ desired }) { fs.writeFileSync(desired.class ? 'first.json' : 'second.json', JSON.stringify(desired)); } };`);
  app.write('right.ts', `import { UserHandler } from './generated/user.handler';
    export default {
      validate: ({ desired }) => (desired.user_name === 'root' ? [{ path: 'user_name', message: 'is reserved' }] : undefined),
      normalize: ({ value }) => ({ ...value, user_name: value.user_name.toLowerCase() }),
      upgrade: async ({ desired, version }) => ({ desired: { user_name: String(version < 1 && desired.login), role: "member" } }),
      list: async ({ filter }) => [{ id: 1, user_name: filter.user_name, revision: 1 }],
    } satisfies UserHandler;`);
  app.write('wrong.ts', [
    'import { User, UserType } from "./generated/user"; import { UserHandler } from "./generated/user.handler";'
    + 'import { Pets, PetsType } from "./generated/pets";'
    + 'import { OddType } from "./generated/odd"; declare const scope: UserType, resourceType: UserType, other: OddType;',
    ...WRONG,
  ].join('\n'));
  const { output } = node(
    path.join(ROOT, 'node_modules/typescript/bin/tsc'), '--strict', '--noUnusedLocals', '--skipLibCheck', '--module', 'node16',
    '--target', 'es2022', '--lib', 'es2022', '--typeRoots', path.join(ROOT, 'node_modules/@types'), '--types', 'node',
    'main.ts', 'wrong.ts', 'right.ts', 'user-handler.ts', 'generated/odd.handler.ts',
  );
  const errors = output.split('\n').filter((line) => /^\S/.test(line)).map((line) => line.replace(/^(wrong.ts\(\d+),.*/, '$1)'));
  expect(errors).toEqual(WRONG.map((_, index) => `wrong.ts(${index + 2})`));

  await app.run([process.execPath, 'main.js', `http://127.0.0.1:${await listen(server)}`]);
  const terraform = (...args: string[]) => app.terraform('out/stacks/main', args);
  expect(JSON.parse(app.read('out/stacks/main/.stateful/types.json')).types.odd.schema).toEqual(odd());
  expect(app.read('out/stacks/main/.stateful/types.json')).toMatch(/"x-compare": ?"ignore-case"/);
  await terraform('init');
  await terraform('apply', '-auto-approve');
  const rules = [{ 'max-age': 1 }, { 'max-age': 3 }];
  const nested = { 'type': '10115', 'a"b\\c': 'r' };
  expect(JSON.parse(app.read('first.json'))).toEqual({
    'class': 'c', 'getUrl': 'g', 'ip_v4': 'i', 'userId': 'u1', 'user-id': 'u2', 'user_id': 'u3', 'countValue': 'v', 'count': 'n',
    'a"b\\c': 'q', nested, 'free_form': { max_age: { maxAge: 1 } }, 'by_name': { maxAge: [{ 'max-age': 1, 'on': true }] }, rules,
    'api_key': 'hush-hush',
  });
  expect(JSON.parse(app.read('second.json'))).toEqual({ nested, rules, free_form: TEXT });
  expect(app.read('terraform.main.tfstate')).not.toContain('hush-hush');
  expect(JSON.parse(app.read('terraform.main.tfstate')).outputs.all.value).toMatchObject(['alice', 'member', ['staff'], 'q', 'r', rules]);
  expect(JSON.parse(app.read('alice.json'))).toMatchObject({ user_name: 'alice', home_address: { zip_code: '10115' } });
  await terraform('destroy', '-auto-approve');
  expect(app.exists('alice.json')).toBe(false);
  expect(requests).toEqual(['POST /pets a {"pet_name":"Rex"}', 'DELETE /pets/p1 a']);
});

test('jsii compiles the constructs with no warning, and loses no member to a description', () => {
  const peers = Object.fromEntries(['cdktf', 'constructs', 'cdktf-stateful']
    .map((name) => [name, JSON.parse(app.read(`node_modules/${name}/package.json`)).version]));
  app.write('library/package.json', JSON.stringify({
    name: 'library', version: '1.0.0', license: 'MIT', author: { name: 'Test' }, repository: { url: 'https://example.com/library.git' },
    main: 'index.js', types: 'index.d.ts', jsii: { outdir: 'dist', targets: {} }, peerDependencies: peers, devDependencies: peers,
  }));
  app.write('library/README.md', '# Library');
  fs.cpSync(app.path('generated'), app.path('library'), { recursive: true, filter: (file) => !/\.(js|handler\.ts)$/.test(file) });
  app.write('library/index.ts', 'export * from "./odd"; export * from "./pets"; export * from "./user";');
  succeeds(node(path.join(ROOT, 'node_modules/jsii/bin/jsii'), 'library', '--fail-on-warnings', '--no-fix-peer-dependencies'));
  const { types } = JSON.parse(app.read('library/.jsii'));
  expect(types['library.OddProps'].properties).toHaveLength(Object.keys(odd().properties).length + 3);
  expect(types['library.User'].docs.summary).toBe('Someone who can sign in.');
});

test('the output depends on neither the order of the files nor the run, and replaces only its own files', () => {
  succeeds(generate('odd.schema.json', app.path('user.yaml'), '--out', 'again'));
  for (const file of ['odd.ts', 'odd.handler.ts', 'user.ts', 'user.handler.ts']) {
    expect(app.read(`again/${file}`)).toBe(app.read(`generated/${file}`));
  }
  succeeds(generate('odd.schema.json', '--out', 'again', '--name', 'User'));
  expect(app.read('again/user.ts')).toContain('classValue');

  app.write('mine/user.handler.ts', 'mine');
  expect(generate('user.yaml', '--out', 'mine')).toEqual({ status: 1, output: expect.stringContaining('did not write it') });
  expect([app.read('mine/user.handler.ts'), app.exists('mine/user.ts')]).toEqual(['mine', false]);
});

test.each([
  [['--help'], 0, 'Usage: cdktf-stateful generate'],
  [[], 2, 'Name a schema file'],
  [['user.yaml', '--force'], 2, '--force'],
  [['user.yaml', '--name', 'object'], 2, 'built-in type'],
  [['user.yaml', 'odd.schema.json', '--name', 'both'], 2, '--name is for one schema'],
  [['user.yaml', 'user.yaml'], 2, 'both declare User'],
  [['user.yaml', 'missing.yaml'], 1, 'missing.yaml'],
  [['--openapi', 'pets.json'], 2, 'needs --path'],
  [['--openapi', 'pets.json', '--path', '/pets', '--overrides', 'pet_name'], 2, '--overrides must be JSON'],
  [['user.yaml', '--path', '/pets'], 2, 'needs --openapi'],
  [['--openapi', 'pets.json', '--path', '/cats'], 1, '/cats'],
  [['user.yaml', '--language', 'go'], 2, 'must be typescript or python'],
  [['user.yaml', '--language', 'python', '--name', 'none'], 2, 'Python keyword'],
  [['--openapi', 'pets.json', '--path', '/pets', '--language', 'python', '--delete-body', '{"a": null}'], 2, '--delete-body holds null'],
  [['cdktf.json'], 1, 'cdktf.json: The schema describes no object'],
])('generate %j exits with %i and writes nothing', (args, status, message) => {
  expect(generate(...args, '--out', 'none')).toEqual({ status, output: expect.stringContaining(message) });
  expect(app.exists('none')).toBe(false);
});
