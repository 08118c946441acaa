import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';
import type { Workspace } from 'cdktf-stateful/testing';
import { installProvider, REQUIRED_PROVIDERS, workspace } from '../../support';
import { flat, takeEvents } from '../../support/objects';

const MODULE = path.join(__dirname, 'accounts.mjs');
const CORP = 'terraform {\n required_providers {\n corp = { source = "example.com/acme/corp" }\n }\n}';

function typed() {
  const print = 'import(process.argv[1]).then(({ schema }) => console.log(JSON.stringify(schema)))';
  const schema = JSON.parse(execFileSync(process.execPath, ['-e', print, MODULE], { encoding: 'utf8' }));
  const types = JSON.stringify({ types: { account: { schema, handler: { module: 'accounts.mjs' } } } });
  const space = workspace({ files: { 'accounts.mjs': fs.readFileSync(MODULE, 'utf8'), 'stateful.types.json': types } });
  installProvider(space);
  return space;
}

const built = () => workspace({ provider: path.join(__dirname, 'provider.mjs') });
const real = (space: Workspace, name: string) => JSON.parse(space.read(`${name}.json`));
const change = (space: Workspace, name: string, values: object) =>
  space.write(`${name}.json`, JSON.stringify({ ...real(space, name), ...values }));
const resources = (type: string, bodies: Record<string, string>) =>
  Object.entries(bodies).map(([name, body]) => `resource "${type}" "${name}" {\n name = "${name}"\n${body}\n}`).join('\n');

test.each([
  ['a typed resource', 'stateful_account', REQUIRED_PROVIDERS, typed],
  ['a built resource', 'corp_account', CORP, built],
])('%s shows what the server chooses, and owns the rest', async (_, type, header, open) => {
  const space = open();
  const nested = 'rules = [{ host = "a" }, { host = "bb" }, { host = "a", port = 7 }]\nproxy = { host = "ccc" }';
  const routed = 'gateway = { host = "g" }\nroutes = [{ host = "new", port = 1 }, { host = "g" }]\npeers = { a = { host = "g" } }';
  const [a, b, backedUp] = ['{ host = "a" }', '{ host = "b" }', '{ host = "b", backup = { host = "g" } }'];
  const sites = (...items: string[]) =>
    `site_list = [${items}]\nsite_set = [${items}]\nsite_map = { for it in [${items}] : it.host => it }`;
  const first = {
    chosen: `title = "one"\n${nested}`,
    cleared: 'zone = "mine"',
    granted: '',
    labelled: 'labels = { team = "a" }',
    tagged: 'tags = { team = "a" }',
    noted: nested,
    ignored: 'lifecycle { ignore_changes = [roles] }',
    listed: 'roles = ["admin"]',
    extra: '',
    routed,
    unrouted: '',
    moved: sites(a, b),
    grown: sites(a, b),
  };
  const configure = (bodies: Record<string, string>) => space.hcl(`${header}\n${resources(type, bodies)}
    ${['listed', 'extra', 'routed'].map((name) => `import {\n to = ${type}.${name}\n id = "${name}"\n}`).join('\n')}
    resource "terraform_data" "dependant" {
      input = "\${${type}.chosen.zone} \${${type}.chosen.proxy.port} \${join(",", sort(${type}.chosen.rules[*].port))}"
    }`);
  const dependant = () => JSON.parse(space.read('terraform.tfstate')).resources
    .find(({ name }: { name: string }) => name === 'dependant').instances[0].attributes.output.value;
  const updates = (...names: string[]) => Object.fromEntries(names.map((name) => [`${type}.${name}`, 'update']));

  // An import removes what the configuration does not set, unless it is empty or the server's choice.
  const imported = { zone: 'old', region: 'us', isLocal: false, title: '', roles: ['admin'] };
  for (const name of ['listed', 'extra']) space.write(`${name}.json`, JSON.stringify({ ...imported, name }));
  const bare = { host: 'g', port: 8 };
  const noted = { ...bare, note: 'x' };
  const choices = { gateway: noted, routes: [noted], peers: { a: noted, other: noted } };
  const takenOver = [bare, [{ host: 'new', port: 1 }, bare], { a: bare, other: noted }];
  const choicesOf = (name: string) => Object.keys(choices).map((key) => real(space, name)[key]);
  space.write('routed.json', JSON.stringify({ ...choices, name: 'routed' }));
  configure(first);
  const created = await space.plan();
  expect(created.output).toMatch(/\+ zone += \(known after apply\)/);
  expect(flat(created.output)).toContain('- roles = [ - "admin", ] -> null');
  await space.apply([created.file]);
  expect(takeEvents(space).filter((event) => !event.startsWith('create')).sort()).toEqual(['update extra', 'update routed']);
  expect(choicesOf('routed')).toEqual(takenOver);
  expect(real(space, 'extra')).toEqual({ ...imported, roles: undefined, name: 'extra', tier: 'basic', labels: { system: 'yes' } });
  expect(dependant()).toBe('create-zone 103 101,102,7');
  expect((await space.plan()).empty).toBe(true);

  const rules = [{ host: 'bb', port: 2 }, { host: 'a', port: 7 }, { host: 'a', port: 1 }];
  change(space, 'chosen', { zone: 'moved', region: 'us', rules, proxy: { host: 'ccc', port: 3 } });
  for (const name of ['granted', 'ignored', 'extra']) change(space, name, { roles: ['root'] });
  change(space, 'labelled', { tier: 'gold', labels: { system: 'yes', team: 'a', added: 'x' } });
  change(space, 'tagged', { tags: { system: 'yes', team: 'a', added: 'x' } });
  change(space, 'noted', { rules: [{ ...rules[0], note: 'x' }, ...rules.slice(1)], proxy: { host: 'ccc', port: 3, note: 'x' } });
  const second = { ...first, chosen: `title = "two"\n${nested}`, cleared: '', listed: '', ignored: `title = "x"\n${first.ignored}` };
  change(space, 'unrouted', choices);
  const sitesWith = (backup: object) => ({ a: { host: 'a', backup: noted }, b: { host: 'b', backup } });
  const [siteMap, items] = [sitesWith(noted), Object.values(sitesWith(noted))];
  const longer = [{ host: 'added' }, ...items];
  change(space, 'moved', { siteMap, siteList: items, siteSet: items });
  change(space, 'grown', { siteMap, siteList: longer, siteSet: longer });
  configure({ ...second, unrouted: routed, moved: sites(backedUp, a), grown: sites(backedUp, a) });
  const drifted = await space.plan();
  expect(drifted.actions).toEqual({
    ...updates('chosen', 'cleared', 'granted', 'labelled', 'tagged', 'noted', 'ignored', 'listed', 'extra', 'unrouted', 'moved', 'grown'),
    'terraform_data.dependant': 'update',
  });
  await space.apply([drifted.file]);
  expect(dependant()).toBe('moved 3 1,2,7');
  expect(real(space, 'chosen')).toMatchObject({ title: 'two', zone: 'moved', region: 'us', rules: expect.arrayContaining(rules) });
  expect(choicesOf('unrouted')).toEqual(takenOver);
  const left = sitesWith(bare);
  const taken = { siteMap: left, siteList: [left.b, left.a], siteSet: [left.b, left.a] };
  expect([real(space, 'moved'), real(space, 'grown')]).toEqual([expect.objectContaining(taken), expect.objectContaining(taken)]);
  expect(real(space, 'cleared').zone).toBe('update-zone');
  const roles = ['granted', 'listed', 'extra', 'ignored'].map((name) => real(space, name).roles);
  expect(roles).toEqual([undefined, undefined, undefined, ['root']]);
  expect([real(space, 'labelled').tier, real(space, 'labelled').labels]).toEqual(['basic', { system: 'yes', team: 'a' }]);
  expect(real(space, 'tagged').tags).toEqual({ system: 'yes', team: 'a' });
  expect([new Set(real(space, 'noted').rules), real(space, 'noted').proxy]).toEqual([new Set(rules), { host: 'ccc', port: 3 }]);

  // A value that update does not remove is an error, and stays in the plan. Its drift never replaces the object.
  space.write('stubborn', '');
  change(space, 'granted', { roles: ['root'], isLocal: true });
  takeEvents(space);
  expect(flat((await space.run(['apply', '-auto-approve', '-no-color'])).output)).toMatch(/update had no effect.* roles: /);
  expect(takeEvents(space)).toEqual(['update granted']);
  const stuck = await space.plan();
  expect(stuck.actions).toEqual(updates('granted'));
  expect(flat(stuck.output)).toContain('- roles = [ - "root", ] -> null');
});

test('state of an SDKv2 provider plans nothing for the empty values and the choices that it holds', async () => {
  const space = built();
  const rules = [{ host: 'a', port: 5, note: '' }, { host: 'b', port: 6, note: 'n' }];
  const attributes = { id: 'it', name: 'it', title: '', zone: 'z', region: 'us', tier: '', is_local: false, roles: [], labels: {}, rules };
  const provider = 'provider["example.com/acme/corp"]';
  const stored = { mode: 'managed', type: 'corp_account', name: 'it', provider, instances: [{ schema_version: 0, attributes }] };
  space.write('terraform.tfstate', JSON.stringify({ version: 4, serial: 1, lineage: 'a', resources: [stored] }));
  space.write('it.json', JSON.stringify({ name: 'it', zone: 'z', region: 'us', rules: [rules[1], { host: 'a', port: 5 }] }));
  const configure = (more = '') =>
    space.hcl(`${CORP}\n${resources('corp_account', { it: `rules = [{ host = "a" }, { host = "b", note = "n" }]\n${more}` })}`);

  configure();
  expect((await space.apply()).output).toContain('No changes');
  change(space, 'it', { roles: ['root'], zone: 'y' });
  configure('title = "new"');
  expect((await space.apply()).output).not.toContain('is_local');
  expect(takeEvents(space)).toEqual(['update it']);
  expect(real(space, 'it')).toMatchObject({ title: 'new', zone: 'y', region: 'us', rules: [{ port: 6 }, { port: 5 }] });
  expect(real(space, 'it').roles).toBeUndefined();
  expect((await space.plan()).empty).toBe(true);
});
