import * as fs from 'node:fs';
import * as path from 'node:path';
import { startProgram } from '../../testing/program';
import { testAndDeployGenerated } from './generate/python-app';
import { refactor, source } from './moves/refactor';
import { ROOT, scratchDirectory, tool } from './support';
import { CdktfApp, example } from './support/cdktf-app';

const TOKEN = 'the-api-token';
const QUIET = { JSII_SILENCE_WARNING_END_OF_LIFE_NODE_VERSION: '20' };
const dist = scratchDirectory();

const script = (name: string, ...args: string[]) => startProgram([process.execPath, `scripts/${name}.mjs`, ...args], ROOT, {}).done;

let packaging: Promise<void> | undefined;

/** The path of one of the things that `npm run package` makes. */
async function built(target: 'js' | 'python' | 'go'): Promise<string> {
  await (packaging ??= script('package', dist, '--only=cdktf').then((result) => expect(result).toMatchObject({ exitCode: 0 })));
  const files = fs.readdirSync(path.join(dist, target));
  expect(files).toHaveLength(1);
  return path.join(dist, target, files[0]);
}

/** Both examples describe the same stack. */
async function deployAndRepair(app: CdktfApp, synth: string[]): Promise<void> {
  const env = { ...app.env, ...QUIET, API_TOKEN: TOKEN };
  const terraform = async (...args: string[]) => (await app.terraform('cdktf.out/stacks/example', args, env)).stdout;
  const expectDesired = () => {
    expect(app.read('real.json')).toBe('{"foo":"bar"}');
    for (const name of ['web', 'api']) {
      expect(JSON.parse(app.read(`${name}.json`))).toEqual({
        name,
        port: 8080,
        public: false,
        routes: [{ path: '/', weight: 0.5 }],
        settings: '7a38bf81f383f69433ad6e900d35b3e2385593f76a7b7ab5d4355b8ba41ee24b',
      });
      expect(app.read(`${name}.token`)).toBe(TOKEN);
    }
  };

  await app.run(synth, env);
  await terraform('init');
  await terraform('apply', '-auto-approve');
  expectDesired();
  const state = app.read('terraform.example.tfstate');
  expect(state).not.toContain(TOKEN);
  const { moved } = JSON.parse(app.read('cdktf.out/stacks/example/cdk.tf.json'));
  expect(moved).toContainEqual({ from: 'stateful_map.config', to: 'stateful_map.settings' });
  expect(JSON.parse(state).outputs).toMatchObject({
    name: { value: 'web' },
    port: { value: 8080 },
    route: { value: { path: '/', weight: 0.5 } },
    real: { value: { foo: 'bar' } },
    hash: { value: expect.stringMatching(/^[0-9a-f]{64}$/) },
  });

  app.write('real.json', '{"foo":"broken"}');
  app.write('web.json', app.read('web.json').replace('8080', '9090'));
  const repair = await terraform('apply', '-auto-approve');
  expect(repair).toMatch(/real += "broken"/);
  expect(repair).toMatch(/port += 9090 -> 8080/);
  expectDesired();

  await terraform('plan', '-detailed-exitcode');
  await terraform('destroy', '-auto-approve');
  expect(['real.json', 'web.json', 'api.json', 'web.token'].filter((file) => app.exists(file))).toEqual([]);
}

async function installWheel(): Promise<string> {
  const app = new CdktfApp();
  const python = app.path('.venv/bin/python');
  // Installers run with the real home directory, which has their caches and their registries' addresses.
  await app.run([tool('python/bin/python'), '-m', 'venv', '--without-pip', '.venv'], {});
  await app.run([tool('python/bin/python'), '-m', 'pip', '--python', python, 'install', '--no-compile', await built('python')], {});
  return python;
}

let installing: Promise<string> | undefined;

/** The Python of a virtual environment that has the wheel. */
const pythonWithWheel = () => (installing ??= installWheel());

/** Both examples of a handler have the same typed resource. */
async function deployAndRepairUser(app: CdktfApp, terraform: (...args: string[]) => Promise<string>): Promise<void> {
  const user = { userName: 'alice', role: 'reader', homePath: '/home/alice' };
  expect(await terraform('apply', '-auto-approve')).toContain('home = "/home/alice"');
  expect(JSON.parse(app.read('users/alice.json'))).toEqual(user);
  app.write('users/alice.json', JSON.stringify({ ...user, role: 'admin' }));
  expect(await terraform('apply', '-auto-approve')).toMatch(/role += "admin" -> "reader"/);
  expect(JSON.parse(app.read('users/alice.json'))).toEqual(user);
}

test.concurrent('a Python stack deploys from the wheel, and repairs drift', async () => {
  await deployAndRepair(new CdktfApp().copyExample('python'), [await pythonWithWheel(), 'main.py']);
});

test.concurrent('a Python app is refactored with no create, update or delete', async () => {
  // The handler is JavaScript, so synth needs esbuild.
  const app = new CdktfApp().installUnpacked();
  app.write('app.py', source('app.py'));
  await refactor(app, [await pythonWithWheel(), 'app.py'], QUIET);
});

test.concurrent('a Python module manages a typed resource, and deletes it after its files are gone', async () => {
  const app = new CdktfApp().copyExample('python-module');
  // This Python lacks the wheel.
  const env = { ...app.env, ...QUIET, STATEFUL_PYTHON: tool('python/bin/python') };
  const directory = 'cdktf.out/stacks/example';
  const terraform = async (...args: string[]) => (await app.terraform(directory, args, env)).stdout;
  await app.run([await pythonWithWheel(), 'main.py'], env);
  await terraform('init');
  await deployAndRepairUser(app, terraform);

  app.write('main.py', app.read('main.py').replace(/^handler = [^]*(?=^app\.synth)/m, ''));
  fs.rmSync(app.path('handler'), { recursive: true });
  await app.run([await pythonWithWheel(), 'main.py'], env);
  expect(fs.readdirSync(app.path(directory), { recursive: true }).filter((file) => String(file).endsWith('.py'))).toEqual([]);
  expect(await terraform('apply', '-auto-approve')).toContain('1 destroyed');
  expect(app.exists('users/alice.json')).toBe(false);
});

test.concurrent('a generated Python class passes pytest and `terraform test`, and deploys', async () => {
  await testAndDeployGenerated(await pythonWithWheel(), QUIET);
});

test.concurrent('the wheel has the types for a module, which import without jsii', async () => {
  const app = new CdktfApp().copyExample('python-module');
  const { stdout } = await app.run([await pythonWithWheel(), '-c', [
    'import importlib.resources, sys, users, stateful_handler',
    'print(users.validate(stateful_handler.Call({"userName": "root"}))[0]["message"], "jsii" in sys.modules)',
    'print(importlib.resources.files(stateful_handler).joinpath("py.typed").is_file())',
  ].join('\n')], {}, 'handler');
  expect(stdout).toBe('is reserved False\nTrue\n');
});

test.concurrent('a Go worker manages a typed resource, and is built without jsii', async () => {
  const { app, terraform, destroy } = await example('go-worker');
  const name = 'github.com/cdktf-stateful/cdktf-stateful-go/cdktfstateful';
  app.write('go.mod', `module example\ngo 1.25\nrequire ${name} v0.0.0\nreplace ${name} => "${await built('go')}"\n`);
  const env = { GOROOT: undefined, GOTOOLCHAIN: 'local', CGO_ENABLED: '0', GOPROXY: 'off' };
  await app.run([tool('go/bin/go'), 'build', '-mod=mod', '-o', 'users-worker', 'main.go'], env);
  expect(fs.readFileSync(app.path('users-worker')).includes('jsii-runtime-go')).toBe(false);
  await deployAndRepairUser(app, terraform);
  await destroy();
  expect(app.exists('users/alice.json')).toBe(false);
});

test.concurrent('a Go stack deploys from the module, and repairs drift', async () => {
  const app = new CdktfApp().copyExample('go');
  const env = { GOROOT: undefined, GOTOOLCHAIN: 'local', CGO_ENABLED: '0' };
  const go = (...args: string[]) => app.run([tool('go/bin/go'), ...args], env);
  const replace = (directory: string) => {
    const [, name] = /^module (\S+)/.exec(app.read(path.join(directory, 'go.mod')))!;
    return go('mod', 'edit', `-replace=${name}=${directory}`);
  };

  // Not every module proxy has the bindings of these two.
  const providers = ['null', 'external'];
  await app.run([
    process.execPath, path.join(ROOT, 'node_modules/jsii-pacmak/bin/jsii-pacmak'), '--targets=go', '--code-only', '--no-npmignore',
    '--outdir', app.path('bindings'), ...providers.map((name) => path.join(ROOT, 'node_modules/@cdktf', `provider-${name}`)),
  ], QUIET);
  await go('mod', 'init', 'example');
  for (const directory of [...providers.map((name) => `./bindings/go/${name}`), await built('go')]) {
    await replace(directory);
  }
  await go('mod', 'tidy');
  // Without optimization, CDKTF's bindings compile in much less time.
  await go('build', '-gcflags=github.com/...=-N -l', '-o', 'synth', '.');
  await deployAndRepair(app, [app.path('synth')]);
});

test.concurrent('the npm tarball is under 2 MB', async () => {
  expect(fs.statSync(await built('js')).size).toBeLessThan(2_000_000);
});

test('the API checks refuse a method that any baseline has and the API lacks, a second recording, and a stale reference', async () => {
  const directory = scratchDirectory();
  const assembly = JSON.parse(fs.readFileSync(path.join(ROOT, '.jsii'), 'utf8'));
  const [first, latest, reference] = ['api.json', `api-${assembly.version}.json`, 'api.md'].map((name) => path.join(directory, name));
  fs.writeFileSync(latest, JSON.stringify(assembly));
  assembly.types['cdktf-stateful.Command'].methods.push({ name: 'former' });
  fs.writeFileSync(first, JSON.stringify(assembly));
  fs.writeFileSync(reference, '# API Reference\n');

  const [broken, again, stale] = await Promise.all([
    script('api', 'check-baseline', directory), script('api', 'baseline', directory), script('api', 'check-docs', reference),
  ]);
  expect(broken).toMatchObject({ exitCode: 1, output: expect.stringMatching(/Command\.former: has been removed/) });
  expect(again).toMatchObject({ exitCode: 1, output: expect.stringContaining(`${latest} is already recorded`) });
  expect(stale).toMatchObject({ exitCode: 1, output: expect.stringContaining('is stale. Run `npm run docs`.') });
});
