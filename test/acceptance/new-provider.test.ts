import { execFileSync, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { CLI, ROOT, scratchDirectory, scratchEnvironment, TERRAFORM, usualTools, workspace } from './support';
import { Gitea, startGitea } from './support/gitea';
import { privateTextsIn } from '../support/private-state';

interface Described {
  readonly id: number;
  readonly name: string;
  readonly description: string;
}

function cli(cwd: string, ...args: string[]): { status: number | null; output: string } {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], { cwd, encoding: 'utf8' });
  return { status, output: stdout + stderr };
}

const succeeded = { status: 0, output: expect.any(String) };

/** Does what `npm install` would with the project's dependencies, from this checkout's copies, and then runs `npm test`. */
function ownTest(project: string): string {
  const { devDependencies } = JSON.parse(fs.readFileSync(path.join(project, 'package.json'), 'utf8'));
  for (const [name, version] of Object.entries<string>(devDependencies)) {
    const installed = path.join(project, 'node_modules', name);
    const tarball = /^file:(.*)/.exec(version)?.[1];
    fs.mkdirSync(tarball ? installed : path.dirname(installed), { recursive: true });
    if (tarball) execFileSync('tar', ['-xzf', tarball, '-C', installed, '--strip-components=1'], { cwd: project });
    else fs.symlinkSync(path.join(ROOT, 'node_modules', name), installed);
  }
  fs.mkdirSync(path.join(project, 'node_modules/.bin'));
  fs.symlinkSync('../typescript/bin/tsc', path.join(project, 'node_modules/.bin/tsc'));
  const env = { ...process.env, ...scratchEnvironment(), TERRAFORM };
  const { status, stdout, stderr } = spawnSync('npm', ['test', '--no-update-notifier'], { cwd: project, env, encoding: 'utf8' });
  expect({ status, output: stdout + stderr }).toEqual(succeeded);
  return stdout;
}

describe('a project written by hand', () => {
  test('builds before anything is installed, and passes its own test', () => {
    const directory = scratchDirectory();
    const project = path.join(directory, 'notes');
    expect(cli(directory, 'new', 'notes', '--source', 'example.com/acme/notes')).toEqual(succeeded);
    expect(cli(project, 'build', '--runtime', 'node')).toEqual(succeeded);
    expect(fs.readdirSync(path.join(project, 'dist/mirror/example.com/acme/notes'))).toEqual(['0.1.0']);
    expect(ownTest(project)).toMatch(/pass 1\n.*fail 0/);
  });

  test('is not written at all if one of its files exists', () => {
    const directory = scratchDirectory();
    fs.writeFileSync(path.join(directory, 'provider.ts'), 'mine');
    fs.symlinkSync('nowhere', path.join(directory, 'README.md'));
    fs.writeFileSync(path.join(directory, 'vendor'), 'mine');
    expect(cli(directory, 'new', '.', '--source', 'example.com/acme/notes'))
      .toEqual({ status: 1, output: expect.stringContaining('Nothing was written, because these exist: vendor, README.md, provider.ts.') });
    expect(fs.readdirSync(directory).sort()).toEqual(['README.md', 'provider.ts', 'vendor']);
    expect(fs.readFileSync(path.join(directory, 'provider.ts'), 'utf8')).toBe('mine');
  });

  test.each([
    [[], 2, '--source'],
    [['--source', 'notes'], 2, 'example.com/acme/notes'],
    [['--source', 'example.com/acme/notes', '--openapi', 'absent.json'], 1, 'absent.json'],
  ])('is not written for the options %j', (args, status, message) => {
    const directory = scratchDirectory();
    expect(cli(directory, 'new', 'notes', ...args)).toEqual({ status, output: expect.stringContaining(message) });
    expect(fs.readdirSync(directory)).toEqual([]);
  });
});

describe('a provider from the spec that Gitea serves', () => {
  let gitea: Gitea;
  let project: string;
  let printed: string;

  beforeAll(async () => {
    gitea = await startGitea();
    const directory = scratchDirectory();
    project = path.join(directory, 'gitea');
    fs.writeFileSync(path.join(directory, 'swagger.v1.json'), gitea.spec);
    const written = cli(directory, 'new', 'gitea', '--source', 'example.com/acme/gitea', '--openapi', 'swagger.v1.json');
    expect(written).toEqual(succeeded);
    printed = written.output;
    expect(cli(project, 'build')).toEqual(succeeded);
  });
  afterAll(() => gitea?.stop());

  test('passes its own test, and warns of the types that have no delete', () => {
    expect(printed).toMatch(/Types that have no delete: \d+\. Destroy would leave their objects behind/);
    expect(fs.readFileSync(path.join(project, 'types.ts'), 'utf8')).toMatch(/HAVE NO DELETE[^]*\/\/ user_settings: \{/);
    expect(ownTest(project)).toMatch(/pass 1\n.*fail 0/);
  });

  test.each(usualTools('OpenTofu'))('$name creates, repairs, imports and destroys, with no Node', async ({ name, terraform }) => {
    fs.rmSync(path.join(project, 'openapi.json'), { force: true });
    const provider = path.join(project, 'dist');
    const usesVariables = name === 'OpenTofu';
    const labels = '/repos/acme/site/labels';
    const get = async <T>(route: string) => (await gitea.request('GET', route)).body as T;
    const bug = async () => (await get<Described[]>(labels)).find((label) => label.name === 'bug');
    const descriptions = async () =>
      [await get<Described>('/orgs/acme'), await get<Described>('/repos/acme/site'), await bug()].map((object) => object?.description);
    const env = usesVariables ? { GITEA_BASE_URL: gitea.baseUrl, GITEA_TOKEN: gitea.token } : { TF_VAR_token: gitea.token };
    const app = workspace({ terraform, provider, env: { ...env, PATH: scratchDirectory() } });
    const log = path.join(scratchDirectory(), 'trace.log');
    Object.assign(app.env, { TF_LOG_PROVIDER: 'TRACE', TF_LOG_PATH: log });
    const hcl = fs.readFileSync(path.join(ROOT, 'examples/gitea-provider/main.tf'), 'utf8');
    const configured = usesVariables ? hcl.replace(/^(variable|provider) "[^]*?^\}\n/gm, '') : hcl;
    app.env.TF_VAR_base_url = gitea.baseUrl;
    app.hcl(configured);

    const runs = [await app.apply()];
    expect(await descriptions()).toEqual(['Our company', 'Our site', 'Our bugs']);
    expect((await app.plan()).empty).toBe(true);
    expect(Object.keys(app.state().resources[0].instances[0].attributes)).not.toContain('memo');

    await gitea.request('PATCH', '/orgs/acme', { description: 'Other' });
    await gitea.request('PATCH', '/repos/acme/site', { description: 'Other' });
    await gitea.request('DELETE', `${labels}/${(await bug())?.id}`);
    const { id } = (await gitea.request('POST', labels, { name: 'idea', color: '00ff00' })).body as Described;
    await gitea.request('POST', '/orgs', { username: 'other' });
    app.hcl(`${configured}
      import {
        to = gitea_repo_label.idea
        id = "acme/site/${id}"
      }
      resource "gitea_repo_label" "idea" {
        owner = "acme"
        repo  = "site"
        name  = "idea"
        color = "00ff00"
        depends_on = [gitea_org_repo.site]
      }
      import {
        to = gitea_org.other
        id = "other"
      }
      resource "gitea_org" "other" { username = "other" }
    `);
    const repair = await app.plan();
    expect(repair.actions)
      .toMatchObject({ 'gitea_org.acme': 'update', 'gitea_org_repo.site': 'update', 'gitea_repo_label.bug': 'create' });
    expect(repair.stdout).toContain('2 to import, 1 to add, 2 to change, 0 to destroy');
    runs.push(repair, await app.runToSuccess(['apply', '-no-color', repair.file]));
    expect(await descriptions()).toEqual(['Our company', 'Our site', 'Our bugs']);
    expect((await app.plan()).empty).toBe(true);

    if (usesVariables) {
      const refused = await app.run(['plan', '-no-color'], { env: { GITEA_TOKEN: `wrong-${gitea.token}` } });
      expect(refused).toMatchObject({ exitCode: 1, output: expect.stringContaining('Check the credentials in the provider block.') });
      runs.push(refused);
    }

    const state = app.read('terraform.tfstate');
    runs.push(await app.destroy());
    for (const route of ['/orgs/acme', '/repos/acme/site', '/orgs/other']) {
      expect((await gitea.request('GET', route)).status).toBe(404);
    }
    const shown = [state, ...privateTextsIn(state), fs.readFileSync(log, 'utf8'), ...runs.map(({ output }) => output)];
    expect(shown.filter((text) => text.includes(gitea.token))).toEqual([]);
  });
});
