import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { TerraformStack } from 'cdktf';
import { Command, StatefulMap, StatefulObject } from 'cdktf-stateful';
import { Workspace } from 'cdktf-stateful/testing';
import { ALL_TOOLS, CLI, installProvider, REQUIRED_PROVIDERS, ROOT, workspace } from '../support';

const cli = ({ directory, env }: Workspace, ...args: string[]) =>
  spawnSync(CLI, args, { cwd: directory, env: { ...process.env, ...env }, encoding: 'utf8' });

test.each(ALL_TOOLS)('synth warns of a provider_installation block, and its advice works on $name', async ({ terraform }) => {
  const app = workspace({ terraform });
  const configure = (more: string) => app.write(`${app.env.HOME}/.terraformrc`, `provider_installation {
    filesystem_mirror { path = "${app.env.HOME}/.terraform.d/plugins" }
    ${more}
  }`);
  const stack = (scope: TerraformStack) => new StatefulMap(scope, 'settings', { desired: { foo: 'bar' }, onUpdate: Command.shell('cat') });

  configure('');
  const [warning] = app.synth(stack).annotations;
  expect(warning).toContain(`${app.env.HOME}/.terraformrc`);
  await expect(app.plan()).rejects.toThrow('terraform.local/cdktf-stateful/stateful');

  configure(/filesystem_mirror \{.*?\}/s.exec(warning)![0]);
  expect(app.synth(stack).annotations).toEqual([]);
  expect((await app.apply()).output).toContain('Apply complete!');
});

test.each(ALL_TOOLS)('a stack outlives the directory of another that shares its plugin cache, on $name', async ({ terraform }) => {
  const apps = [workspace({ terraform }), workspace({ terraform })];
  const cache = apps[0].path('cache');
  fs.mkdirSync(cache);
  for (const [gone, kept] of [apps, [...apps].reverse()]) {
    for (const app of apps) {
      app.env.TF_PLUGIN_CACHE_DIR = cache;
      app.synth((stack) => new StatefulObject(stack, 'thing', { desired: {}, onUpdate: Command.shell('true') }));
      await app.runToSuccess(['init', '-input=false']);
    }
    fs.rmSync(gone.path(gone.stackDirectory), { recursive: true });
    expect((await kept.runToSuccess(['plan', '-no-color'])).output).toContain('1 to add');
  }
});

test.each(ALL_TOOLS)('install serves plain HCL on $name', async ({ terraform }) => {
  const app = workspace({ terraform });
  installProvider(app);
  app.hcl(`${REQUIRED_PROVIDERS}
    resource "stateful_map" "settings" { desired = { foo = "bar" } }
    output "hash" { value = stateful_map.settings.hash }`);
  await app.apply();
  expect(app.outputs()).toEqual({ hash: '7a38bf81f383f69433ad6e900d35b3e2385593f76a7b7ab5d4355b8ba41ee24b' });
});

test('install takes a directory and a name, and prints a block that init accepts', async () => {
  const app = workspace();
  const { stdout } = cli(app, 'install', '--dir', 'terraform.d/plugins', '--as', 'other');
  app.hcl(stdout.slice(stdout.indexOf('terraform {')));
  expect((await app.run(['init', '-no-color'])).output).toContain('Installed terraform.local/cdktf-stateful/other v');
});

test('install --platform prints a command that locks the provider for other platforms', async () => {
  const app = workspace();
  app.hcl(REQUIRED_PROVIDERS);
  const { stdout, stderr } = cli(app, 'install', '--platform', 'darwin_arm64', '--platform', 'windows_amd64');
  expect(stderr).toBe('');
  const lock = /terraform (providers lock .*)/.exec(stdout)![1].replaceAll('"', '').split(' ');
  expect((await app.runToSuccess(lock)).output).toMatch(/for darwin_arm64[^]*for windows_amd64/);
  // Windows has a launcher, and the other platforms share one package.
  expect(app.read('.terraform.lock.hcl').match(/h1:/g)).toHaveLength(2);
  await app.runToSuccess(['init', '-lockfile=readonly']);
  expect((await app.run([...lock.slice(0, 3), '-platform=linux_arm'])).exitCode).toBe(1);
});

test('install warns of a provider_installation block, and the manual\'s recipes work for plain HCL', async () => {
  const app = workspace();
  const [forStacks, forHcl] = ['cdktf', 'hcl'].map((name) => fs.readFileSync(`${ROOT}/examples/cli-configuration/${name}.tfrc`, 'utf8'));
  const configure = (text: string) => app.write(`${app.env.HOME}/.terraformrc`, text.replace('/home/you', app.env.HOME!));
  const init = async () => (await app.run(['init', '-no-color', '-upgrade'])).output;
  app.hcl(REQUIRED_PROVIDERS);

  configure(forStacks);
  const { stderr } = cli(app, 'install');
  expect(await init()).toContain('lstat');
  configure(forStacks.replace('direct {', `${/filesystem_mirror \{.*?\}/s.exec(stderr)![0]}\ndirect {`));
  fs.mkdirSync(app.path(/mkdir -p ([\w./]+)/.exec(stderr)![1]), { recursive: true });
  expect(cli(app, 'install').stderr).toBe('');
  expect(await init()).toContain('successfully initialized');

  ['terraform.d', '.terraform'].forEach((directory) => app.remove(directory));
  configure(forHcl);
  expect(cli(app, 'install').stderr).toBe('');
  expect(await init()).toContain('successfully initialized');
});

test.each([
  [['--help'], 0, /install +Put the provider/],
  [['install', '--help'], 0, /--dir MIRROR +The plugin directory/],
  [[], 2, /Name a command/],
  [['constructor'], 2, /There is no command "constructor"/],
  [['install', '--force'], 2, /Unknown option '--force'/],
  [['install', '--as', '../up'], 2, /is not a provider name/],
  [['install', '--platform', '../linux_x64'], 2, /is not a platform/],
  [['binaries', '--platform', 'linux_x64'], 2, /no executable for --platform "linux_x64"/],
  [['install', '--dir', 'a-file'], 1, /ENOTDIR/],
])('cdktf-stateful %j exits with %i', (args, status, message) => {
  const result = cli(workspace({ files: { 'a-file': '' } }), ...args);
  expect(result.status).toBe(status);
  expect(status === 0 ? result.stdout : result.stderr).toMatch(message);
});
