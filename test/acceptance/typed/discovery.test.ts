import { TerraformOutput } from 'cdktf';
import { Handler, ResourceType, StatefulData, StatefulDataList, StatefulObject, StatefulResource } from 'cdktf-stateful';
import { installProvider, REQUIRED_PROVIDERS, workspace as newWorkspace } from '../support';
import { flat } from '../support/objects';
import { list, object, text } from '../../support/schemas';

/** Its update replaces the whole object, and its list ignores the filter. */
const HANDLER = `
import * as fs from 'node:fs';
const load = () => JSON.parse(fs.readFileSync('users.json', 'utf8'));
const refuse = () => { throw new Error('must not run'); };
export default {
  create: refuse,
  delete: refuse,
  read: ({ id }) => load()[id] ?? null,
  update({ id, desired }) { fs.writeFileSync('users.json', JSON.stringify({ ...load(), [id]: desired })); },
  list: () => Object.entries(load()).map(([id, user]) => ({ ...user, id })),
};`;

const SCHEMA = object({
  userName: { ...text, 'x-key': true },
  team: text,
  role: { ...text, default: 'reader' },
  policy: text,
  extra: {},
  home: object({ city: text, zipCode: text }),
  rules: list(object({ port: { type: 'integer' }, ruleId: { ...text, readOnly: true } }), { uniqueItems: true }),
  apiKey: { ...text, format: 'password' },
  password: { ...text, writeOnly: true },
  serial: { ...text, readOnly: true },
});

const user = (index: number) => ({
  userName: `user \${${index}}`,
  team: index % 100 === 0 ? 'red' : 'blue',
  ...index % 2 === 0 && { role: 'admin', policy: '{ "b": 1, "a": 2 }', extra: index % 4 === 0 ? { a: [1] } : 'text' },
  home: { city: 'Oslo', zipCode: '1' },
  rules: [{ port: 2, ruleId: 'b' }, { port: 1, ruleId: 'a' }],
  apiKey: 'hunter2',
  serial: `s${index}`,
});

const users = (count: number) => JSON.stringify(Object.fromEntries(Array.from({ length: count }, (_, at) => [`u${at}`, user(at)])));

function inHcl(count: number) {
  const type = (module: string) => ({ schema: SCHEMA, handler: { module } });
  const types = { user: type('users.mjs'), plain: type('plain.mjs'), plain_list: type('users.mjs'), bare: type('plain.mjs') };
  const workspace = newWorkspace({
    files: {
      'users.mjs': HANDLER,
      'plain.mjs': 'export default { read: () => null };',
      'users.json': users(count),
      'stateful.types.json': JSON.stringify({ types }),
    },
  });
  installProvider(workspace);
  return workspace;
}

test.concurrent('200 objects that a query finds are imported with an empty plan', async () => {
  const workspace = inHcl(200);
  workspace.hcl(REQUIRED_PROVIDERS);
  workspace.write('users.tfquery.hcl', 'list "stateful_user" "all" {\n provider = stateful\n limit = 200\n}\n');
  await workspace.runToSuccess(['query', '-no-color', '-generate-config-out=generated.tf']);
  const generated = workspace.read('generated.tf');
  expect(generated).toMatch(/zip_code += "1"/);
  expect(generated).not.toMatch(/memo|serial|rule_id|password|hunter2|(construct|write_only\w*) += (?!null)/);
  expect((await workspace.apply()).output).toContain('200 imported, 0 added, 0 changed, 0 destroyed');
  await workspace.runToSuccess(['plan', '-detailed-exitcode']);
  expect(workspace.read('users.json')).toBe(users(200));
  expect(JSON.parse(workspace.read('terraform.tfstate')).resources[0].instances[0].identity).toEqual({ id: 'u0' });
});

test.concurrent('a search says when it is cut short, finds none or several, or has no list', async () => {
  const workspace = inHcl(3);
  workspace.write('users.json', JSON.stringify({ a: user(1), b: user(1), c: user(100) }));
  workspace.hcl(REQUIRED_PROVIDERS);
  workspace.write('a.tfquery.hcl', `list "stateful_user" "a" {
    provider = stateful
    limit = 1
    config { filter = { team = "blue" } }
  }`);
  expect(flat((await workspace.runToSuccess(['query', '-no-color'])).output)).toContain('only 1 of 2 objects are listed');
  workspace.hcl(`${REQUIRED_PROVIDERS}
    data "stateful_user" "none" { user_name = "nobody" }
    data "stateful_user" "several" { user_name = "user $\${1}" }
    data "stateful_plain_list" "own" { id = "missing" }
    data "stateful_bare_list" "all" {}`);
  const output = flat((await workspace.run(['plan', '-no-color'])).output);
  expect(output).toContain('List gives no object with this user_name');
  expect(output).toMatch(/2 objects have the same user_name.*"a", "b"/);
  expect(output).toContain('no object with the ID "missing"');
  expect(output).toContain('stateful_bare_list cannot be listed');
});

test.concurrent('constructs find objects, and imported ones keep what the server may choose', async () => {
  const kept = { userName: 'ann', team: 'red', role: 'admin', home: { city: 'Oslo', zipCode: '1' } };
  const workspace = newWorkspace({ files: { 'users.mjs': HANDLER } });
  const stored = () => JSON.parse(workspace.read('users.json'));
  const store = (all: object) => workspace.write('users.json', JSON.stringify(all));
  const synth = (desired: object) => workspace.synth((scope) => {
    const handler = Handler.fromModule(workspace.path('users.mjs'));
    const chosen = { ...text, 'x-computed': true };
    const schema = object({ ...SCHEMA.properties, team: chosen, role: chosen, home: object({ city: text, zipCode: chosen }) });
    const resourceType = new ResourceType(scope, 'user', { schema, handler });
    new StatefulResource(scope, 'typed', { resourceType, desired }).importFrom('typed');
    new StatefulObject(scope, 'loose', { handler, desired }).importFrom('loose');
    const blue = new StatefulDataList(scope, 'blue', { resourceType, filter: { team: 'blue' } });
    const one = new StatefulData(scope, 'one', { resourceType, filter: { userName: user(4).userName } });
    const value = [blue.output('items[*].id'), blue.output('items[*].extra'), one.outputString('id'), one.outputString('home.zipCode')];
    new TerraformOutput(scope, 'found', { value });
  });
  const others = { x: user(2), y: user(4) };
  const expectBoth = (value: object) => expect(stored()).toEqual({ ...others, typed: value, loose: value });

  synth({ userName: 'ann', home: { city: 'Rome' }, policy: 'p' });
  store({ ...others, typed: kept, loose: kept });
  await workspace.apply();
  expect(workspace.outputs().found).toEqual([['x', 'y'], ['text', { a: [1] }], 'y', '1']);
  const moved = { ...kept, home: { city: 'Rome', zipCode: '1' } };
  expectBoth({ ...moved, policy: 'p' });

  const edited = { ...moved, policy: 'p', team: 'green' };
  store({ ...others, typed: edited, loose: edited });
  synth({ userName: 'bea', home: { city: 'Rome' } });
  expect((await workspace.apply()).output).not.toMatch(/(team|role|zip_code) += .*->/);
  expectBoth({ ...moved, userName: 'bea', team: 'green' });
  await workspace.runToSuccess(['plan', '-detailed-exitcode']);
});
