import * as fs from 'node:fs';
import * as path from 'node:path';
import { startProgram } from '../../testing/program';
import { ROOT, scratchDirectory, tool } from './support';
import { CdktfApp } from './support/cdktf-app';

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
  expect(JSON.parse(state).outputs).toMatchObject({
    name: { value: 'web' },
    port: { value: 8080 },
    route: { value: { path: '/', weight: 0.5 } },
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

test.concurrent('a Python stack deploys from the wheel, and repairs drift', async () => {
  const app = new CdktfApp().copyExample('python');
  const python = app.path('.venv/bin/python');
  // Installers run with the real home directory, which has their caches and their registries' addresses.
  await app.run([tool('python/bin/python'), '-m', 'venv', '--without-pip', '.venv'], {});
  await app.run([tool('python/bin/python'), '-m', 'pip', '--python', python, 'install', '--no-compile', await built('python')], {});
  await deployAndRepair(app, [python, 'main.py']);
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

test('the API checks refuse a removed method and a stale reference', async () => {
  const [baseline, reference] = ['api.json', 'api.md'].map((name) => path.join(scratchDirectory(), name));
  const assembly = JSON.parse(fs.readFileSync(path.join(ROOT, '.jsii'), 'utf8'));
  assembly.types['cdktf-stateful.Command'].methods.push({ name: 'former' });
  fs.writeFileSync(baseline, JSON.stringify(assembly));
  fs.writeFileSync(reference, '# API Reference\n');

  const [broken, stale] = await Promise.all([script('api', 'check-baseline', baseline), script('api', 'check-docs', reference)]);
  expect(broken).toMatchObject({ exitCode: 1, output: expect.stringMatching(/Command\.former: has been removed/) });
  expect(stale).toMatchObject({ exitCode: 1, output: expect.stringContaining('is stale. Run `npm run docs`.') });
});
