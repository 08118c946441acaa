import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { CloudBackend, NamedCloudWorkspace } from 'cdktf';
import { Command, Handler, ResourceType, StatefulMap, StatefulObject, StatefulProvider, StatefulResource } from 'cdktf-stateful';
import { CLI, ROOT, scratchDirectory, scratchEnvironment, steps, TERRAFORM, workspace } from '../support';
import { COMMANDS, expectRan } from '../support/objects';

const mirror = scratchDirectory();
const platform = `${process.platform}_${process.arch === 'x64' ? 'amd64' : process.arch}`;
const binaries = { mirror, platforms: [platform] };
const index = () => JSON.parse(fs.readFileSync(path.join(mirror, 'binaries.json'), 'utf8'));

const MODULE = `import * as fs from 'node:fs';
const note = (event) => fs.appendFileSync('events', 'module ' + event + '\\n');
const write = (event) => ({ desired }) => { note(event); fs.writeFileSync('module.json', JSON.stringify(desired)); };
export default {
  create: write('create'),
  update: write('update'),
  read: () => (fs.existsSync('module.json') ? JSON.parse(fs.readFileSync('module.json', 'utf8')) : null),
  delete() { note('delete'); fs.rmSync('module.json'); },
};`;

beforeAll(() => {
  const env = { ...process.env, STATEFUL_CACHE_DIR: path.join(ROOT, '.tools/binaries') };
  execFileSync(process.execPath, [CLI, 'binaries', '--platform', platform, '--out', mirror], { cwd: mirror, env, stdio: 'pipe' });
});

function pathWithoutNode(): string {
  const directory = scratchDirectory();
  for (const name of ['cat', 'cp', 'ls', 'mkdir', 'mkfifo', 'ps', 'rm', 'sleep', 'touch', 'uname']) {
    const found = ['/usr/bin', '/bin'].map((parent) => path.join(parent, name)).find((file) => fs.existsSync(file));
    if (found) fs.symlinkSync(found, path.join(directory, name));
  }
  return directory;
}

const ran = (...events: string[]) => (space) => expectRan(space, ...events);

test('with no Node on the PATH, objects are created, updated, repaired and deleted', () => {
  const stack = (foo: string) => (scope) => {
    new StatefulProvider(scope, 'stateful', { binaries });
    new StatefulMap(scope, 'map', { desired: { foo }, ...COMMANDS });
    new StatefulObject(scope, 'object', { desired: { foo }, handler: Handler.fromModule('thing.mjs') });
  };
  return steps({
    env: { PATH: pathWithoutNode() },
    files: { 'thing.mjs': MODULE },
    steps: [
      { stack: stack('bar'), check: ran('create {"foo":"bar"}', 'module create') },
      { stack: stack('baz'), check: ran('update {"foo":"baz"}', 'module update') },
      {
        before: (space) => ['real.json', 'module.json'].forEach((file) => space.write(file, '{"foo":"broken"}')),
        check: ran('update {"foo":"baz"}', 'module update'),
      },
    ],
    checkDestroyed: ran('delete {"foo":"baz"}', 'module delete'),
  });
});

test('the executable is the shared helper, runs JavaScript files and reads YAML', async () => {
  const script = 'appendFileSync("events", process.argv[2] + "\\n");';
  const space = workspace({
    env: { PATH: pathWithoutNode() },
    files: {
      'old.cjs': `if (require.main === module) require("node:fs").${script}`,
      'new.mjs': `import * as fs from "node:fs"; fs.${script}`,
      'thing.mjs': MODULE,
      'thing.yaml': 'type: object\nproperties:\n  foo: { type: string }\n',
    },
  });
  space.synth((scope) => {
    new StatefulProvider(scope, 'stateful', { binaries });
    new StatefulMap(scope, 'old', { desired: {}, onCreate: Command.script('old.cjs', { args: ['old'] }) });
    const first = new StatefulMap(scope, 'new', { desired: {}, onCreate: Command.script('new.mjs', { args: ['new'] }) });
    const onCreate = Command.shell('ps -o args= -p $PPID >> parents');
    new StatefulMap(scope, 'many', { desired: { after: first.hash }, count: 11, onCreate });
    const resourceType = new ResourceType(scope, 'thing', { schemaFile: 'thing.yaml', handler: Handler.fromModule('thing.mjs') });
    new StatefulResource(scope, 'typed', { resourceType, desired: { foo: 'bar' } });
  });
  space.write(path.join(space.stackDirectory, 'stateful.types.yaml'), 'types: {}\n');
  await space.apply();
  ran('old', 'new', 'module create')(space);
  expect(space.read('parents')).toMatch(/terraform-provider-stateful serve /);
});

test('the stack\'s directory, copied alone to a place with no Node, runs its commands inside itself', async () => {
  const app = workspace({ files: { 'thing.mjs': MODULE } });
  app.synth((scope) => {
    // The workspace's own backend keeps state in the app's directory.
    scope.addOverride('terraform.backend.local.path', 'terraform.tfstate');
    new StatefulProvider(scope, 'stateful', { binaries });
    new StatefulMap(scope, 'map', { desired: { foo: 'bar' }, ...COMMANDS });
    new StatefulObject(scope, 'object', { desired: { foo: 'bar' }, handler: Handler.fromModule('thing.mjs') });
  });
  const runner = scratchDirectory();
  const cwd = path.join(runner, 'runs/1/config');
  fs.cpSync(app.stackDirectory, cwd, { recursive: true });
  await app.dispose();

  const env = { ...scratchEnvironment(), PATH: pathWithoutNode() };
  const terraform = (...args: string[]) => execFileSync(TERRAFORM, args, { cwd, env, encoding: 'utf8' });
  terraform('init');
  terraform('apply', '-auto-approve');
  expect(terraform('destroy', '-auto-approve')).toContain('Destroy complete');
  const events = fs.readFileSync(path.join(cwd, 'events'), 'utf8').split('\n').filter((line) => /create|delete/.test(line));
  expect(events.sort()).toEqual(['create {"foo":"bar"}', 'delete {"foo":"bar"}', 'module create', 'module delete']);
  expect(fs.readdirSync(runner)).toEqual(['runs']);
});

test('synth warns that the runners of a cloud backend may have no Node', () => {
  const { annotations } = workspace({ env: { TERRAFORM_BINARY_NAME: TERRAFORM } }).synth((scope) => {
    scope.node.tryRemoveChild('backend');
    new CloudBackend(scope, { organization: 'acme', workspaces: new NamedCloudWorkspace('web') });
    new StatefulProvider(scope, 'stateful');
  });
  expect(annotations).toEqual([expect.stringContaining('may have no Node')]);
});

test('the lock file admits every shipped platform, and a stack can go back to Node', async () => {
  const other = scratchDirectory();
  const { checksums, ...rest } = index();
  const [[file, sum]] = Object.entries<string>(checksums);
  const windows = `${file.replace(platform, 'windows_amd64')}.exe`;
  for (const name of [file, windows]) fs.cpSync(path.join(mirror, file), path.join(other, name));
  fs.writeFileSync(path.join(other, 'binaries.json'), JSON.stringify({ ...rest, checksums: { [file]: sum, [windows]: sum } }));

  const space = workspace();
  const synth = (props) => space.synth((scope) => {
    new StatefulProvider(scope, 'stateful', props);
    new StatefulMap(scope, 'map', { desired: {}, ...COMMANDS });
  });
  const inStack = (name: string) => path.join(space.stackDirectory, name);
  const hashes = () => /"terraform\.local[^}]*/.exec(space.read(inStack('.terraform.lock.hcl')))![0].match(/h1:[^"]+/g);
  synth({ binaries: { mirror: other, platforms: [platform, 'windows_amd64'] } });
  const written = hashes();
  expect(written).toHaveLength(2);
  expect(space.exists(inStack('.stateful/helper.exe'))).toBe(true);
  const lock = ['providers', 'lock', '-fs-mirror=terraform.d/plugins', '-platform=windows_amd64', file.split('/', 3).join('/')];
  expect(await space.run(lock)).toMatchObject({ exitCode: 0 });
  expect(hashes()).toEqual(written);

  synth({});
  expect(space.exists(inStack('.stateful/helper.exe'))).toBe(false);
  expect(await space.run(['init'])).toMatchObject({ exitCode: 0 });
});

test('synth refuses a mirror that is missing, incomplete, stale or damaged', () => {
  const synth = (change) => () => workspace().synth((scope) => new StatefulProvider(scope, 'p', { binaries: { ...binaries, ...change } }));
  const other = scratchDirectory();
  expect(synth({ mirror: other })).toThrow(/binaries.*has no binaries\.json.*cdktf-stateful binaries/);
  expect(synth({ platforms: [] })).toThrow(/has no platforms/);
  expect(synth({ platforms: ['linux_x64'] })).toThrow(/"linux_x64", which .* does not have/);

  fs.writeFileSync(path.join(other, 'binaries.json'), JSON.stringify({ ...index(), builtFrom: '0.0.1' }));
  expect(synth({ mirror: other })).toThrow(/built from the provider 0\.0\.1, but/);

  fs.cpSync(path.join(mirror, 'binaries.json'), path.join(other, 'binaries.json'));
  fs.cpSync(path.join(mirror, 'SHA256SUMS'), path.join(other, Object.keys(index().checksums)[0]));
  expect(synth({ mirror: other })).toThrow(/does not match its checksum/);
});
