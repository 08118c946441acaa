import * as fs from 'node:fs';
import * as path from 'node:path';
import { TERRAFORM, TOFU } from '../support';
import { CdktfApp } from '../support/cdktf-app';
import { appSource } from './app-source';

const STACK = 'cdktf.out/stacks/one';
const PROGRAMS = 'node_modules/cdktf-stateful/lib/bin';

const lockedVersion = (app: CdktfApp, name: string) =>
  new RegExp(`/${name}" \\{\\s+version\\s+= "(.*)"`).exec(app.read(`${STACK}/.terraform.lock.hcl`))?.[1];

test('an upgrade and a downgrade of the package plan no change, and need no edit of the lock file', async () => {
  const app = new CdktfApp().installUnpacked();
  app.write('main.js', appSource());
  await app.cdktf('deploy', '--auto-approve');
  const [program, version] = ['provider.js', 'provider.version'].map((file) => app.read(`${PROGRAMS}/${file}`));

  for (const build of [{ program: `${program}\n// Newer.\n`, version: '99.0.0' }, { program, version }]) {
    app.write(`${PROGRAMS}/provider.js`, build.program);
    app.write(`${PROGRAMS}/provider.version`, build.version);
    expect((await app.cdktf('diff')).output).toContain('No changes.');
    expect(lockedVersion(app, 'stateful')).toBe(build.version);
    expect(fs.readdirSync(app.path(`${STACK}/terraform.d/plugins/terraform.local/cdktf-stateful/stateful`)))
      .toEqual([expect.stringContaining(`_${build.version}_`)]);
  }
});

test('a module can state a minimum version, in a stack whose lock file is from the first release', async () => {
  const app = new CdktfApp().installUnpacked();
  const source = 'terraform.local/cdktf-stateful/stateful';
  const [minor] = /^\d+\.\d+/.exec(JSON.parse(app.read('node_modules/cdktf-stateful/package.json')).version)!;
  const stateful = { source, version: `>= ${minor}.0` };
  app.write('module/main.tf.json', JSON.stringify({ terraform: { required_providers: { stateful } } }));
  app.write('main.js', appSource({ more: "stack.addOverride('module.needy.source', '../../../module');" }));
  app.write(`${STACK}/.terraform.lock.hcl`, `provider "${source}" {\n  version     = "0.0.7"\n  constraints = "<= 0.0.7"\n}\n`);

  await app.cdktf('diff');
  expect(lockedVersion(app, 'stateful')).toMatch(`${minor}.`);
  expect(app.read(`${STACK}/.terraform.lock.hcl`)).toContain(`constraints = ">= ${minor}.0, <= ${minor}.`);
  // The CLI now reads the constraint that `init` wrote.
  expect((await app.cdktf('diff')).output).toContain('to add');
});

test.each([
  { terraform: TERRAFORM, registry: 'registry.terraform.io' },
  { terraform: TOFU, registry: 'registry.opentofu.org' },
])('another version of a provider from $registry is taken up, and ours stays', async ({ terraform, registry }) => {
  const app = new CdktfApp(terraform).installUnpacked();
  app.write('main.js', appSource());
  await app.cdktf('diff');
  expect(lockedVersion(app, 'null')).toBe('3.2.4');

  const mirror = path.join(app.env.HOME, '.terraform.d/plugins');
  fs.cpSync(`${mirror}/${registry}/hashicorp/null/3.2.4`, `${mirror}/${registry}/hashicorp/null/3.2.5`, { recursive: true });
  // A newer build of ours is within reach of `init -upgrade` too.
  const ours = 'terraform.local/cdktf-stateful/stateful';
  const version = app.read(`${PROGRAMS}/provider.version`);
  for (const archive of fs.readdirSync(app.path(`${STACK}/terraform.d/plugins/${ours}`))) {
    fs.cpSync(app.path(`${STACK}/terraform.d/plugins/${ours}/${archive}`), `${mirror}/${ours}/${archive.replace(version, '99.0.0')}`);
  }

  app.write('main.js', appSource({ more: "stack.addOverride('terraform.required_providers.null.version', '3.2.5');" }));
  await app.cdktf('diff');
  expect([lockedVersion(app, 'null'), lockedVersion(app, 'stateful')]).toEqual(['3.2.5', version]);
});
