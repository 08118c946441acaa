import * as fs from 'node:fs';
import * as path from 'node:path';
import { Command, Handler, ResourceType, Secret, StatefulMap, StatefulObject, StatefulProvider } from 'cdktf-stateful';
import { installProvider, REQUIRED_PROVIDERS, ROOT, workspace } from '../support';
import { example } from '../support/cdktf-app';
import { COMMANDS, emptyStack, flat, isRunning, until } from '../support/objects';
import { Sshd } from '../support/sshd';

const servers: Sshd[] = [];
afterAll(() => Promise.all(servers.map((server) => server.stop())));

async function start(settings?: Record<string, string>): Promise<Sshd> {
  const server = await Sshd.start(settings);
  servers.push(server);
  return server;
}

const read = (server: Sshd, file: string) => fs.readFileSync(server.path(file), 'utf8');
const objectsOn = (server: Sshd) => fs.readdirSync(server.home).filter((name) => name.endsWith('.real')).sort();
const sshTo = (server: Sshd) => ({ ...server.options, privateKey: Secret.fromFile(server.privateKeyFile) });

test.concurrent('objects behind a bastion are made, repaired, and deleted after their removal from the stack', async () => {
  const [server, bastion] = [await start(), await start()];
  const env = { KEY: fs.readFileSync(server.privateKeyFile, 'utf8'), PASSWORD: bastion.password, TOKEN: 'the-remote-token' };
  const script = '#!/bin/sh\ncat > "$FILE"; echo "$TOKEN" | tee token; echo \'{"id":"7"}\' > "$STATEFUL_OUTPUT"';
  const space = workspace({ env, files: { 'create.sh': script } });
  const ssh = {
    ...server.options,
    privateKey: Secret.fromEnvironment('KEY'),
    bastion: { ...bastion.options, password: Secret.fromEnvironment('PASSWORD') },
  };
  const props = { ...COMMANDS, desired: { a: 'b' }, ssh, secrets: { TOKEN: Secret.fromEnvironment('TOKEN') } };
  space.synth((stack) => {
    new StatefulProvider(stack, 'stateful');
    new StatefulMap(stack, 'map', { ...props, environment: { FILE: 'map.real' } });
    new StatefulObject(stack, 'object', { ...props, environment: { FILE: 'object.real' }, onCreate: Command.script('create.sh') });
  });
  const { output } = await space.apply();
  expect(read(server, 'token')).toBe('the-remote-token\n');
  const visible = output + JSON.stringify(space.state());
  expect([env.TOKEN, env.KEY.split('\n')[3], `of ${bastion.port}`].filter((secret) => visible.includes(secret))).toEqual([]);

  fs.rmSync(server.path('map.real'));
  fs.writeFileSync(server.path('object.real'), '{"a":"drifted"}');
  await space.apply();
  expect(objectsOn(server).map((name) => read(server, name))).toEqual(['{"a":"b"}', '{"a":"b"}']);

  space.remove('create.sh');
  space.synth(emptyStack);
  await space.apply();
  expect(objectsOn(server)).toEqual([]);
  expect(read(server, 'events').match(/^\w+/gm)?.sort()).toEqual(['create', 'create', 'delete', 'delete', 'update']);
  expect(fs.readdirSync(server.temporary)).toEqual([]);
});

test.concurrent('a new host is refused, unless replaceOn or -replace deletes on the old one', async () => {
  const [old, next] = [await start(), await start()];
  const space = workspace();
  const applyOn = (server: Sshd, host: string) => {
    const ssh = { ...sshTo(server), host, knownHosts: server.knownHosts.replace(server.host, host) };
    space.synth((stack) => {
      new StatefulProvider(stack, 'stateful');
      for (const [id, Construct] of Object.entries({ map: StatefulMap, object: StatefulObject })) {
        new Construct(stack, `left-${id}`, { ...COMMANDS, ssh, desired: { a: 'b' }, environment: { FILE: `left-${id}.real` } });
        const environment = { FILE: `${id}.real` };
        new Construct(stack, `moved-${id}`, { ...COMMANDS, ssh, desired: { host }, replaceOn: ['host'], environment });
      }
    });
    return space.run(['apply', '-auto-approve', '-no-color']);
  };
  expect((await applyOn(old, '127.0.0.1')).exitCode).toBe(0);
  const output = flat((await applyOn(next, 'localhost')).output);
  expect([...new Set(output.match(/[\w-]+(?=: read does not find the object)/g))].sort()).toEqual(['left-map', 'left-object']);
  expect(objectsOn(old)).toEqual(['left-map.real', 'left-object.real']);
  expect(objectsOn(next)).toEqual(['map.real', 'object.real']);
  await space.apply(['-replace=stateful_map.left-map', '-replace=stateful_object.left-object']);
  expect([objectsOn(old), objectsOn(next).length]).toEqual([[], 4]);
});

test.concurrent('plain HCL: Ctrl-C and a killed provider leave nothing running, and a failed connection is not gone', async () => {
  const server = await start();
  const space = workspace({ files: { known_hosts: server.knownHosts } });
  const configure = (host: string) => space.hcl(`${REQUIRED_PROVIDERS}
    resource "stateful_object" "thing" {
      desired         = { a = "b" }
      on_create       = "if test -f hold; then sleep 120 & echo $$ $! > pids; wait; fi; cat > thing.real"
      on_read         = "cat thing.real || exit 44"
      gone_exit_codes = [44, 255]
      timeout_seconds = 240
      ssh = {
        host        = "${host}"
        port        = ${server.port}
        user        = "${server.user}"
        private_key = { file = "${server.privateKeyFile}" }
        known_hosts = "known_hosts"
      }
    }`);
  configure('-oProxyCommand=x');
  installProvider(space);
  expect(flat((await space.run(['validate', '-no-color'])).output)).toContain('cannot start with . @ % + -');

  configure(server.host);
  fs.writeFileSync(server.path('hold'), '');
  // A stopped create has reported no ID, so it is repeated only on request.
  space.env.STATEFUL_REPEAT_CREATE = '1';
  for (const signal of ['SIGINT', 'SIGKILL'] as const) {
    const terraform = await space.start(['apply', '-auto-approve', '-lock=false']);
    await until(() => fs.existsSync(server.path('pids')) && read(server, 'pids').endsWith('\n'), 'create runs');
    const pids = read(server, 'pids').split(' ').map(Number);
    fs.rmSync(server.path('pids'));
    terraform.signalGroup(signal);
    await terraform.done;
    await until(() => !pids.some(isRunning) && fs.readdirSync(server.temporary).length === 0, `the host is clean after ${signal}`);
    expect(objectsOn(server)).toEqual([]);
  }
  fs.rmSync(server.path('hold'));
  await space.apply();
  expect(read(server, 'thing.real')).toBe('{"a":"b"}');

  space.write('known_hosts', '');
  await expect(space.apply()).rejects.toThrow(/host\s+key\s+is\s+not\s+known/);
  expect(space.state().resources).toHaveLength(1);
});

test.concurrent('a refusal is not tried again, in spite of retries', async () => {
  const [server, closed] = [await start(), await start({ AllowTcpForwarding: 'no' })];
  const space = workspace({ env: { PASSWORD: closed.password } });
  const password = Secret.fromEnvironment('PASSWORD');
  const targets = { login: { ...server.options, password }, forwarding: { ...sshTo(server), bastion: { ...closed.options, password } } };
  space.synth((stack) => {
    new StatefulProvider(stack, 'stateful');
    for (const [id, ssh] of Object.entries(targets)) {
      new StatefulObject(stack, id, { desired: { id }, ssh, onCreate: Command.shell('true', { retries: 2 }) });
    }
  });
  const output = flat(await space.apply().then(() => 'applied', (error: Error) => error.message));
  expect(output).toContain('the login was refused');
  expect(output).toContain('forbids the forwarding');
  await until(() => server.passwords.length > 0, 'the server logs the refusal');
  expect([server.passwords, closed.passwords]).toEqual([['Failed'], ['Accepted']]);
});

test.concurrent('the example keeps a file on a host', async () => {
  const server = await start();
  const variables = { TF_VAR_host: server.host, TF_VAR_port: String(server.port), TF_VAR_user: server.user };
  const env = { ...variables, DEPLOY_KEY: fs.readFileSync(server.privateKeyFile, 'utf8') };
  const { apply } = await example('ssh', env, { known_hosts: server.knownHosts });
  await apply();
  expect(read(server, 'settings.json')).toBe('{"logLevel":"info"}');
});

const ssh = { host: '127.0.0.1' };
test.each([
  ['a host that is an option', { ...COMMANDS, ssh: { host: '-oProxyCommand=x' } }, /thing.*ssh\.host.*cannot start with \. @ % \+ -/],
  ['a bastion\'s user with shell syntax', { ...COMMANDS, ssh: { ...ssh, bastion: { ...ssh, user: '$(x)' } } }, /bastion\.user/],
  ['a module', { ssh, handler: Handler.fromModule('module.js') }, /thing.*ssh cannot be used with a module/],
  ['a module\'s own option', { handler: Handler.fromModule('module.js', { ssh }) }, /thing.*ssh cannot be used with a module/],
  ['a worker', { handler: Handler.fromWorker(Command.shell('true', { ssh })) }, /thing.*ssh cannot be used with a module/],
])('synth refuses %s', (_name, props, message) => {
  const space = workspace({ files: { 'module.js': 'export default {};' } });
  expect(() => space.synth((stack) => new StatefulObject(stack, 'thing', { desired: {}, ...props }))).toThrow(message);
});

test('an OpenAPI type and a handler in plain HCL refuse ssh', async () => {
  const space = workspace({ files: { 'api.yaml': fs.readFileSync(path.join(ROOT, 'examples/openapi/api.yaml')) } });
  const props = { specFile: 'api.yaml', path: '/projects', baseUrl: 'http://127.0.0.1', ssh };
  expect(() => space.synth((stack) => ResourceType.fromOpenApi(stack, 'thing', props))).toThrow(/thing.*ssh cannot be used with/);

  space.hcl(`${REQUIRED_PROVIDERS}
    resource "stateful_object" "thing" {
      desired = {}
      handler = { shell = "true" }
      ssh     = { host = "127.0.0.1" }
    }`);
  installProvider(space);
  expect(flat((await space.run(['validate', '-no-color'])).output)).toContain('ssh cannot be used with a module');
});
