import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';
import type { Workspace } from 'cdktf-stateful/testing';
import { FIXTURES } from './fixture-files';
import { CLI, workspace } from '../support';

function openApp(): Workspace {
  const app = workspace({ env: { TOKEN: 'from-the-environment' } });
  fs.cpSync(path.join(FIXTURES, 'release-0.0.0/app'), app.directory, { recursive: true });
  ['real', 'events'].forEach((directory) => fs.mkdirSync(app.path(directory)));
  return app;
}

function cli({ directory, env }: Workspace, args: string[], exitCode = 0): string {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    cwd: directory, env: { ...process.env, ...env }, encoding: 'utf8',
  });
  expect({ status, stdout, stderr }).toMatchObject({ status: exitCode });
  return stdout;
}

const flags = (values: Record<string, string>) => Object.entries(values).flatMap(([name, value]) => [`--${name}`, value]);
const eventsOf = (app: Workspace) => app.read('events/sample').trim().split('\n').map((line) => JSON.parse(line));

test('--help, -h and --version answer, and a wrong command line exits with 2', () => {
  const app = workspace();
  expect(cli(app, ['--help'])).toContain('install');
  expect(cli(app, ['install', '-h'])).toContain('--dir');
  expect(cli(app, ['--version'])).toMatch(/^cdktf-stateful \S+ \(provider \S+\)/);
  cli(app, ['install', '--no-such-flag'], 2);
});

test('install takes its released flags', () => {
  const app = workspace();
  cli(app, ['install', ...flags({ dir: 'mirror', as: 'acme' })]);
  expect(fs.readdirSync(app.path('mirror/terraform.local/cdktf-stateful'))).toEqual(['acme']);
});

test.each([
  ['a module', ['handler.mjs']],
  ['a worker', flags({ worker: 'node handler.mjs --worker' })],
  ['commands', flags({ create: 'sh object.sh', read: 'sh object.sh', update: 'sh object.sh', delete: 'sh object.sh', kind: 'map' })],
])('check takes its released flags for %s', (_, code) => {
  const app = openApp();
  app.write('updated.json', '{"name":"sample","value":"second"}');
  cli(app, [
    'check', ...code, '--environment', 'NAME=sample', '--ignore-drift', 'password',
    ...flags({ desired: '{"name":"sample","value":"first"}', updated: '@updated.json', environment: 'REGION=north' }),
    ...flags({ 'secret': 'TOKEN', 'ignore-drift': 'role', 'timeout': '50' }),
  ]);
  expect(eventsOf(app).slice(0, 2)).toMatchObject([
    { region: 'north', context: { event: 'create', desired: { value: 'first' } } },
    { region: 'north', context: { event: 'update', desired: { value: 'second' } } },
  ]);
  expect(fs.readdirSync(app.path('real'))).toEqual([]);
});

test('generate takes its released flags', () => {
  const app = openApp();
  cli(app, ['generate', 'account.yaml', ...flags({ out: 'types', name: 'member' })]);
  const item = '/teams/{teamId}/tasks/{taskId}';
  cli(app, ['generate', ...flags({
    'openapi': 'api.yaml',
    'path': '/teams/{teamId}/tasks',
    'out': 'types',
    'name': 'ticket',
    'create-operation': 'POST /teams/{teamId}/tasks',
    'read-operation': `GET ${item}`,
    'update-operation': 'none',
    'delete-operation': `DELETE ${item}`,
    'id-property': 'id',
    'response-key': '',
  })]);
  expect(fs.readdirSync(app.path('types'))).toEqual(expect.arrayContaining(['member.handler.ts', 'member.ts', 'ticket.ts']));
  expect(app.read('types/ticket.ts')).toMatch(/updateOperation\W+none/);
});
