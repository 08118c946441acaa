import * as fs from 'node:fs';
import * as path from 'node:path';
import { pathToFileURL } from 'node:url';
import { PACKAGE, ROOT, scratchDirectory, TARBALL, TOFU } from '../support';
import { CdktfApp } from '../support/cdktf-app';
import { appSource } from './app-source';

test('the tarball holds the library, the programs and the notices, and nothing else', () => {
  expect(fs.readdirSync(PACKAGE).sort()).toEqual(['.jsii', 'CHANGELOG.md', 'LICENSE', 'README.md', 'lib', 'package.json']);
  expect(fs.readFileSync(path.join(PACKAGE, 'lib/bin/THIRD-PARTY-NOTICES.txt'), 'utf8'))
    .toMatch(/@bufbuild\/protobuf .*Copyright.*Buf Technologies.*Redistribution and use/s);
});

test('from the tarball, the first deploy, diff and destroy work, and ask no registry for the provider', async () => {
  const app = new CdktfApp();
  await app.npm('install', TARBALL);
  app.write('main.js', appSource());

  const deploy = await app.cdktf('deploy', '--auto-approve');
  expect(JSON.parse(app.read('one.json'))).toEqual({ foo: 'bar' });
  expect(deploy.output).not.toMatch(/Fetching|provider_installation/);
  expect((await app.cdktf('diff', '--skip-synth')).output).toContain('No changes.');

  fs.rmSync(app.path('cdktf.out'), { recursive: true });
  await app.cdktf('destroy', '--auto-approve');
  expect(app.exists('one.json')).toBe(false);

  expect((await app.run([app.path('node_modules/.bin/cdktf-stateful'), '--version'])).stdout).toMatch(/^cdktf-stateful \d/);
});

test('from a git URL, npm builds the package and it deploys', async () => {
  const app = new CdktfApp();
  await app.npm('install', `git+${pathToFileURL(await commitWorkingTree(app))}`);
  app.write('main.js', appSource());
  await app.cdktf('deploy', '--auto-approve');
  expect(JSON.parse(app.read('one.json'))).toEqual({ foo: 'bar' });
});

test('an app of ES modules with two stacks deploys on OpenTofu, and one stack outlives the directory of the other', async () => {
  const app = new CdktfApp(TOFU).installUnpacked();
  app.write('package.json', '{ "type": "module" }');
  app.write('main.js', appSource({ stacks: ['one', 'two'], esm: true }));
  await app.cdktf('deploy', 'one', 'two', '--auto-approve');
  expect(['one.json', 'two.json'].map((file) => JSON.parse(app.read(file)))).toEqual([{ foo: 'bar' }, { foo: 'bar' }]);

  // The stacks share the CLI's plugin cache, and synth removes the directory of a stack that is gone.
  app.write('main.js', appSource({ stacks: ['one'], esm: true }));
  await app.cdktf('destroy', '--auto-approve');
  expect([app.exists('one.json'), app.exists('two.json')]).toEqual([false, true]);
});

test('the demo repairs the example, and tells it in one screen', async () => {
  const { output } = await new CdktfApp().run([process.execPath, path.join(ROOT, 'scripts/demo.mjs')], {});
  expect(output.match(/(?<=^ +real\.json ).*/gm))
    .toEqual(['holds {"foo":"bar"}', 'holds {"foo":"broken"}', 'holds {"foo":"bar"}', 'is gone']);
  expect(output).toMatch(/desired = "bar"\n.*real += "broken"[^]*No changes/);
  expect(output.split('\n').length).toBeLessThanOrEqual(30);
});

/** A repository of the checkout as it is now, so that uncommitted changes are tested too. */
async function commitWorkingTree(app: CdktfApp): Promise<string> {
  const repository = scratchDirectory();
  // The scratch home keeps the user's hooks and signing out of it; a hook that runs the tests would pass on its own index.
  const env = { ...app.env, GIT_INDEX_FILE: undefined };
  const git = (...args: string[]) => app.run(['git', `--git-dir=${repository}/.git`, `--work-tree=${ROOT}`, ...args], env, ROOT);
  await git('init');
  await git('add', '--all');
  await git('-c', 'user.name=Test', '-c', 'user.email=test@example.com', 'commit', '--message=Snapshot');
  return repository;
}
