import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';
import { buildSync } from 'esbuild';
import { ownPlatform } from '../../provider/install/mirror';
import { CLI, ROOT, scratchDirectory, steps, TERRAFORM, usualTools, workspace } from './support';
import { CdktfApp } from './support/cdktf-app';
import { flat } from './support/objects';
import { Postgres, startPostgres } from './support/postgres';
import { privateTextsIn } from '../support/private-state';

const APP_PASSWORD = 'it\'s a \\ "password"; --';
const ODD_NAME = 'a"b\'c/d; --';
const BUNDLE_WITH_BINDINGS = { bundle: true, packages: 'external', platform: 'node' } as const;

let postgres: Postgres;
let project: CdktfApp;
let variables: Record<string, string>;

const build = (...args: string[]) => project.run([process.execPath, CLI, 'build', ...args]);
const roles = () => postgres.query('SELECT rolname, rolconnlimit FROM pg_roles WHERE rolname !~ \'^(pg_|postgres$)\' ORDER BY 1');
const databases = () => postgres.query('SELECT datname, pg_get_userbyid(datdba) FROM pg_database WHERE datdba <> 10');
const mayCreate = (role: string) => postgres.query(`SELECT has_database_privilege($$${role}$$, 'shop', 'CREATE')`);

beforeAll(async () => {
  postgres = await startPostgres();
  variables = { TF_VAR_port: postgres.env.PGPORT, TF_VAR_admin_password: postgres.password, TF_VAR_app_password: APP_PASSWORD };
  project = new CdktfApp().installUnpacked().copyExample('postgres-provider');
  for (const name of ['pg', 'zod']) fs.symlinkSync(path.join(ROOT, 'node_modules', name), project.path(`node_modules/${name}`));
});

afterAll(() => postgres?.stop());

describe('built standalone, with no Node on the PATH', () => {
  beforeAll(() => build());

  test.each(usualTools())('$name creates, repairs, imports and destroys', async ({ terraform }) => {
    const env = { ...variables, PATH: scratchDirectory(), NODE_OPTIONS: '--require ./of-another-project.js' };
    const app = workspace({ terraform, provider: project.path('dist'), env });
    // A newer copy that is installed must not take the place of the one under test.
    app.write(`${app.env.HOME}/.terraform.d/plugins/example.com/acme/postgres/9.0.0/${ownPlatform()}/terraform-provider-postgres`, '#!/');
    const hcl = `${project.read('main.tf').replace('"1.1.0"', '">= 1.1.0"')}
      resource "postgres_role" "odd" { name = ${JSON.stringify(ODD_NAME)} }
      resource "postgres_grant" "odd" {
        database   = postgres_database.shop.name
        role       = postgres_role.odd.name
        privileges = ["CREATE"]
      }
    `;
    app.hcl(hcl);
    const created = await app.apply();
    expect(roles()).toBe(`${ODD_NAME}|-1\nshop_app|20\nshop_owner|-1`);
    expect([databases(), mayCreate('shop_app'), mayCreate(ODD_NAME)]).toEqual(['shop|shop_owner', 't', 't']);
    expect(postgres.query('SELECT current_user', { PGUSER: 'shop_app', PGPASSWORD: APP_PASSWORD })).toBe('shop_app');
    expect((await app.plan()).empty).toBe(true);

    const { stdout: schemas } = await app.runToSuccess(['providers', 'schema', '-json']);
    const schema = JSON.parse(schemas).provider_schemas['example.com/acme/postgres'];
    expect(Object.keys(schema.resource_schemas).sort()).toEqual(['postgres_database', 'postgres_grant', 'postgres_role']);
    expect(Object.keys(schema.provider.block.attributes).sort()).toEqual(['host', 'password', 'port', 'ssl', 'user']);
    expect(schema.provider.block.attributes.password.sensitive).toBe(true);
    expect(schema.functions ?? {}).toEqual({});

    postgres.query(`ALTER ROLE shop_app CONNECTION LIMIT 1; ALTER DATABASE shop OWNER TO postgres;
      REVOKE CREATE ON DATABASE shop FROM shop_app; REVOKE ALL ON DATABASE shop FROM "${ODD_NAME.replace('"', '""')}";
      CREATE ROLE reports CONNECTION LIMIT 3`);
    app.hcl(`${hcl}
      import {
        to = postgres_role.reports
        id = "reports"
      }
      resource "postgres_role" "reports" {
        name             = "reports"
        connection_limit = 3
      }
    `);
    const drifted = await app.plan();
    expect(drifted.actions).toEqual({
      'postgres_role.app': 'update',
      'postgres_database.shop': 'update',
      'postgres_grant.app': 'update',
      'postgres_grant.odd': 'create',
      'postgres_role.reports': 'import',
    });
    expect(flat(drifted.output)).toContain('connection_limit = 1 -> 20');
    const repaired = await app.apply([drifted.file]);
    expect(roles()).toBe(`${ODD_NAME}|-1\nreports|3\nshop_app|20\nshop_owner|-1`);
    expect([databases(), mayCreate('shop_app'), mayCreate(ODD_NAME)]).toEqual(['shop|shop_owner', 't', 't']);
    expect((await app.plan()).empty).toBe(true);

    const state = app.read('terraform.tfstate');
    const destroyed = await app.destroy([], { env: { TF_LOG_PROVIDER: 'trace' } });
    expect([roles(), databases()]).toEqual(['', '']);

    const shown = [schemas, state, created.output, drifted.output, repaired.output].join('\n');
    expect(shown).not.toMatch(/\b(memo|construct)\b|stateful_/);
    expect([shown, ...privateTextsIn(state), destroyed.output].join('\n')).not.toContain(postgres.password);
  });
});

describe('built for Node', () => {
  beforeAll(() => build('--runtime', 'node', '--out', 'for-node'));

  test('an upgrade from 1.0.0 to 1.1.0, which renames a property, plans nothing', () => {
    const earlier = (text: string) => text.replace('1.1.0', '1.0.0').replace('.meta({ \'x-renamed-from\': \'maxConnections\' })', '')
      .replaceAll('connectionLimit', 'maxConnections').replaceAll('connection_limit', 'max_connections');
    project.write('earlier.ts', earlier(project.read('provider.ts')));
    const hasAttribute = (name: string) => (app) => {
      expect(app.state().resources.find((resource) => resource.type === 'postgres_role').instances[0].attributes[name]).toBe(20);
    };
    return steps({
      provider: [project.path('earlier.ts'), project.path('for-node')],
      env: variables,
      steps: [
        { hcl: earlier(project.read('main.tf')), check: hasAttribute('max_connections') },
        { hcl: project.read('main.tf'), expectActions: {}, expectOutput: /No changes/, check: hasAttribute('connection_limit') },
      ],
      checkDestroyed: () => expect([roles(), databases()]).toEqual(['', '']),
    });
  });

  test('the example\'s own test passes', async () => {
    const env = { ...project.env, ...variables, PATH: [path.dirname(TERRAFORM), process.env.PATH].join(path.delimiter) };
    const { output } = await project.run([process.execPath, '--test', '--test-reporter=tap', 'provider.test.mjs'], env);
    expect([output, roles()]).toEqual([expect.stringContaining('# pass 1'), '']);
  });

  test('cdktf get generates bindings, and a stack that uses them deploys', async () => {
    fs.cpSync(project.path('for-node/mirror'), path.join(project.env.HOME, '.terraform.d/plugins'), { recursive: true });
    Object.assign(project.env, { PGPORT: postgres.env.PGPORT, TF_VAR_admin_password: postgres.password });
    await project.cdktf('get');
    buildSync({ absWorkingDir: project.directory, entryPoints: ['main.ts'], outfile: 'main.js', ...BUNDLE_WITH_BINDINGS });
    await project.cdktf('deploy', '--app', 'node main.js', '--auto-approve', '--skip-provider-lock');
    expect([roles(), databases()]).toEqual(['blog_owner|5', 'blog|blog_owner']);
    await project.terraform('cdktf.out/stacks/blog', ['destroy', '-auto-approve']);
    expect([roles(), databases()]).toEqual(['', '']);
  });
});

describe('check', () => {
  function check(entry: string, ...args: string[]) {
    const config = { host: '127.0.0.1', port: Number(postgres.env.PGPORT), password: postgres.password, ssl: false };
    project.write('config.json', JSON.stringify(config));
    const command = [CLI, 'check', entry, '--config', '@config.json', ...args];
    const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd: project.directory, encoding: 'utf8', timeout: 60_000 });
    return { status, output: flat(stdout + stderr) };
  }
  const ROLE = ['--resource', 'role', '--desired', '{"name":"trial"}', '--updated', '{"name":"trial","connectionLimit":5}'];

  test('passes a resource that keeps the contract', () => {
    expect(check('provider.ts', ...ROLE)).toEqual({
      status: 0,
      output: expect.stringMatching(/ok create ok read after create ok update ok read after update ok delete ok read after delete/),
    });
    expect(roles()).toBe('');
  });

  test('reports an update that fails, without the password, and still deletes the object', () => {
    const failure = 'throw new Error(`refused ${client.options.password}`); await client.query(`ALTER ROLE';
    project.write('broken.ts', project.read('provider.ts').replace('await client.query(`ALTER ROLE', () => failure));
    const { status, output } = check('broken.ts', ...ROLE);
    expect(output).toMatch(/FAIL update.*refused.*ok delete/);
    expect(output).not.toContain(postgres.password);
    expect([status, roles()]).toEqual([1, '']);
  });

  test.each([
    [['--resource', 'user', '--desired', '{}'], /no resource "user".*role, database, grant/],
    [['--resource', 'role', '--desired', '{"name":"trial","connectionLimit":-2}'], /--desired.*connection_?limit/i],
    [['--resource', 'role', '--desired', '{"name":"trial"}', '--updated', '{"name":"other"}'], /--updated changes name.*replace/],
  ])('refuses %j before it creates anything', (args, message) => {
    const { status, output } = check('provider.ts', ...args);
    expect(output).toMatch(message);
    expect([status, roles()]).toEqual([2, '']);
  });
});
