import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { ROOT, scratchDirectory, usualTools, workspace } from './support';
import { flat, until } from './support/objects';
import { tool } from './support/tools';
import { freePort } from '../support/loopback';

const EXAMPLE = path.join(ROOT, 'examples/valkey-provider');
const ADMIN_PASSWORD = 'first-admin-password';
const APP_PASSWORD = 'pässword with\r\nFLUSHALL "quotes"';
const ODD_NAME = 'a"b\'$c;é';

let port: string;
let stop: () => Promise<unknown>;

const cli = (password: string, ...words: string[]) => execFileSync(
  tool('valkey/bin/valkey-cli'), ['-h', '127.0.0.1', '-p', port, '--no-auth-warning', '-a', password, ...words], { encoding: 'utf8' },
).trim();
const acl = (...words: string[]) => JSON.parse(cli(ADMIN_PASSWORD, '--json', 'ACL', ...words));

beforeEach(async () => {
  port = String(await freePort());
  const options = ['--bind', '127.0.0.1', '--port', port, '--requirepass', ADMIN_PASSWORD, '--acl-pubsub-default', 'allchannels'];
  const server = spawn(tool('valkey/bin/valkey-server'), [...options, '--save', ''], { cwd: scratchDirectory() });
  const exited = once(server, 'exit');
  stop = () => (server.kill(), exited);
  let log = '';
  server.stdout.on('data', (chunk) => (log += chunk));
  await until(() => log.includes('Ready to accept connections'), 'Valkey is ready');
});

afterEach(() => stop());

test.each(usualTools('OpenTofu'))('$name creates, repairs, updates, imports and destroys users', async ({ terraform }) => {
  const env = { TF_VAR_port: port, TF_VAR_admin_password: ADMIN_PASSWORD, TF_VAR_app_password: APP_PASSWORD };
  const space = workspace({ terraform, provider: path.join(EXAMPLE, 'provider.ts'), env });
  const configure = (bodies: Record<string, string>, rest = '') => space.hcl([
    fs.readFileSync(path.join(EXAMPLE, 'main.tf'), 'utf8'),
    ...Object.entries(bodies).map(([name, body]) => `resource "valkey_user" "${name}" {\n${body}\n}`),
    rest,
  ].join('\n'));
  const selectors = (patterns: string) =>
    `dynamic "selector" {\n for_each = ${patterns}\n content { keys = { (selector.value) = "read" } }\n}`;
  const first = {
    bare: `name = ${JSON.stringify(ODD_NAME)}`,
    old: 'name = "old"\nkey_patterns = ["old:*"]\nchannels = ["news"]',
    late: `name = "late"\n${selectors('terraform_data.first.output')}`,
    renamed: 'name = "before"\nchannels = []',
    ignored: 'name = "ignored"\nlifecycle { ignore_changes = [commands] }',
  };
  const input = 'resource "terraform_data" "first" { input = ["a", "b"] }';

  acl('SETUSER', 'reports', 'on', '>kept', '+get', '%R~report:*');
  const reports = {
    reports: 'name = "reports"\ncommands = ["+get"]\nkeys = { "report:*" = "read" }',
  };
  const rest = `${input}\nimport {\n to = valkey_user.reports\n id = "reports"\n}`;
  configure({ ...first, ...reports }, rest);
  const created = await space.apply();
  expect(created.output).toContain('1 imported, 7 added, 0 changed');
  expect(flat(created.output)).toContain('Use keys, with the access "readwrite".');
  expect(flat(created.output)).toContain('channels = toset([ "*", ])');
  const app = acl('GETUSER', 'app');
  expect(app).toMatchObject({ commands: '-@all +@read -keys', keys: '%R~cache:*', selectors: [{ keys: '%W~session:*' }] });
  expect(cli(APP_PASSWORD, '--user', 'app', 'SET', 'session:1', 'x')).toBe('OK');
  expect(cli(APP_PASSWORD, '--user', 'app', 'SET', 'cache:1', 'x')).toContain('NOPERM');
  const bare = acl('GETUSER', ODD_NAME);
  expect((await space.plan()).empty).toBe(true);

  acl('SETUSER', 'app', '+flushall', '~secret:*', '(+@all ~*)');
  acl('SETUSER', ODD_NAME, 'nopass', '+@all', '~*', '(+get ~x)');
  acl('SETUSER', 'reports', '~payroll:*', '(+del ~*)');
  acl('SETUSER', 'ignored', '+ping');
  configure({
    ...first,
    ...reports,
    old: 'name = "old"\nkeys = { "old:*" = "readwrite" }',
    late: `name = "late"\n${selectors('terraform_data.second.output')}`,
    renamed: 'name = "after"',
    ignored: `${first.ignored}\nenabled = false`,
  }, `${rest}\nresource "terraform_data" "second" { input = ["b"] }`);
  const drifted = await space.plan();
  const removed = ['- "+flushall"', '- "secret:*"', '- "+@all"', '- "payroll:*"', '- "+del"'];
  for (const text of [...removed, 'open connections of a disabled user']) expect(flat(drifted.output)).toContain(text);
  const repaired = await space.apply([drifted.file]);
  expect([acl('GETUSER', 'app'), acl('GETUSER', ODD_NAME)]).toEqual([app, bare]);
  expect(['reports', 'old', 'late', 'before', 'after', 'ignored'].map((name) => acl('GETUSER', name))).toMatchObject([
    { keys: '%R~report:*', selectors: [], passwords: [expect.any(String)] },
    { keys: '~old:*', channels: '&*' },
    { selectors: [{ keys: '%R~b' }] },
    null,
    { channels: '&*' },
    { commands: '-@all +ping', flags: expect.arrayContaining(['off']) },
  ]);
  expect((await space.plan()).empty).toBe(true);
  expect(created.output + drifted.output + repaired.output).not.toMatch(/FLUSHALL|first-admin/);
  expect(space.read('terraform.tfstate')).not.toContain(ADMIN_PASSWORD);

  await space.destroy();
  expect(acl('USERS')).toEqual(['default']);

  configure({ admin: 'name = "default"' });
  expect(flat((await space.run(['plan', '-no-color'])).output)).toContain('could lock itself out');
});
