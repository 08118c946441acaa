import * as fs from 'node:fs';
import * as path from 'node:path';
import { TerraformOutput } from 'cdktf';
import { StatefulMap, StatefulObject, StatefulProvider } from 'cdktf-stateful';
import { Workspace } from 'cdktf-stateful/testing';
import { startProgram } from '../../testing/program';
import { installProvider, REQUIRED_PROVIDERS, TERRAFORM, TERRAFORM_OLD, TOFU, workspace } from './support';
import { COMMANDS, emptyStack, takeEvents } from './support/objects';

const fixture = (file: string) => fs.readFileSync(path.join(__dirname, 'fixtures/ashald', file), 'utf8');

/** Starts Terraform itself, as the workspace would first run an `init`, which looks for the old provider. */
async function takeOver(app: Workspace, state: string, from = 'registry.terraform.io/ashald/stateful', terraform = TERRAFORM) {
  app.write('terraform.tfstate', state);
  const command = [terraform, 'state', 'replace-provider', '-auto-approve', from, 'terraform.local/cdktf-stateful/stateful'];
  expect((await startProgram(command, app.stackDirectory, app.env).done).output).toContain('Successfully replaced provider');
}

test.each([
  ['0.13', 'Terraform', 'registry.terraform.io/ashald/stateful', TERRAFORM],
  ['0.13', 'OpenTofu', 'registry.terraform.io/ashald/stateful', TOFU],
  ['0.11', 'Terraform 1.5', 'registry.terraform.io/-/stateful', TERRAFORM_OLD],
])('what ashald/stateful wrote under Terraform %s plans no change in %s', async (version, _name, from, terraform) => {
  const app = workspace({ terraform });
  installProvider(app);
  app.hcl(fixture('main.tf'));
  await takeOver(app, fixture(`state-${version}.json`), from, terraform);
  const { actions, empty } = await app.plan();
  expect({ actions, empty }).toEqual({ actions: {}, empty: true });

  // New objects get the hashes that the old provider gave.
  const hashes = (resources) => Object.fromEntries(resources.map((one) => [`${one.type}.${one.name}`, one.instances[0].attributes.hash]));
  await app.apply(JSON.parse(fixture('state-0.13.json')).resources.map(({ type, name }) => `-replace=${type}.${name}`));
  expect(hashes(app.state().resources)).toEqual(hashes(JSON.parse(fixture('state-0.13.json')).resources));
});

const trio = (name: string, trigger: string) => `
data "external" "${name}" {
  program = ["sh", "-c", "cat ${name}.json || echo {}"]
}
resource "stateful_map" "${name}" {
  desired = { name = "${name}" }
  real    = data.external.${name}.result
  provisioner "local-exec" {
    when    = destroy
    command = "echo old delete >> events"
  }
}
resource "null_resource" "${trigger}" {
  triggers = { state = stateful_map.${name}.hash }
  provisioner "local-exec" {
    command = "echo '\${jsonencode(stateful_map.${name}.desired)}' > ${name}.json"
  }
}`;

/** Leaves in each `stateful_map` only what the old provider stored. */
function asAshaldWroteIt(state): string {
  for (const resource of state.resources.filter(({ type }) => type === 'stateful_map')) {
    const { id, desired, hash } = resource.instances[0].attributes;
    resource.provider = 'provider["registry.terraform.io/ashald/stateful"]';
    resource.instances = [{ schema_version: 0, attributes: { id, desired, hash, real: null } }];
  }
  return JSON.stringify(state);
}

test('a hand-wired trio moves under a construct and runs nothing; the construct then updates and deletes it', async () => {
  const old = workspace();
  installProvider(old);
  old.hcl(REQUIRED_PROVIDERS + trio('read', 'updates') + trio('unread', 'unread'));
  await old.apply();
  const { id } = old.state().resources.find(({ type, name }) => type === 'stateful_map' && name === 'read')!.instances[0].attributes;

  const app = workspace({ files: { 'read.json': old.read('read.json'), 'unread.json': old.read('unread.json') } });
  const define = (extra = {}) => (stack) => {
    new StatefulProvider(stack, 'stateful');
    for (const [name, onRead] of [['read', COMMANDS.onRead], ['unread', undefined]] as const) {
      const props = { ...COMMANDS, onRead, environment: { FILE: `${name}.json` } };
      const map = new StatefulMap(stack, `new_${name}`, { desired: { name, ...extra }, ...props });
      map.moveFromId(`stateful_map.${name}`);
      new TerraformOutput(stack, name, { value: map.id });
    }
  };
  app.synth(define());
  app.write('terraform.tfstate', asAshaldWroteIt(old.state()));
  // A backend needs an `init` first, which fails only later, at the old provider. Naming the mirrors keeps it from asking a registry.
  const mirrors = ['terraform.d/plugins', `${app.env.HOME}/.terraform.d/plugins`].map((mirror) => `-plugin-dir=${mirror}`);
  const init = await app.run(['init', '-no-color', ...mirrors]);
  expect(init.output).toContain('ashald/stateful');
  await takeOver(app, app.read('terraform.tfstate'));
  await app.apply();
  expect(takeEvents(app)).toEqual([]);
  expect(app.exists(path.join(app.stackDirectory, 'events'))).toBe(false);
  expect(app.outputs().read).toBe(id);
  expect((await app.plan()).empty).toBe(true);

  const removed = app.copy();
  removed.synth(emptyStack);
  await removed.apply();
  expect(takeEvents(removed).sort()).toEqual(['delete {"name":"read"}', 'delete {"name":"unread"}']);

  app.synth(define({ v: '2' }));
  await app.apply();
  expect(takeEvents(app).sort()).toEqual(['update {"name":"read","v":"2"}', 'update {"name":"unread","v":"2"}']);
});

test('a null_resource gives way to a construct that imports its object, and runs nothing', async () => {
  const app = workspace();
  app.hcl(`resource "null_resource" "thing" {
    provisioner "local-exec" { command = "echo '{\\"foo\\":\\"bar\\"}' > real.json" }
    provisioner "local-exec" {
      when    = destroy
      command = "echo old delete >> ${app.path('events')}"
    }
  }`);
  await app.apply();

  app.synth((stack) => {
    new StatefulProvider(stack, 'stateful');
    new StatefulObject(stack, 'thing', { desired: { foo: 'bar' }, ...COMMANDS }).importFrom('thing');
  });
  const { actions, file } = await app.plan();
  expect(actions).toEqual({ 'null_resource.thing': 'delete', 'stateful_object.thing': 'import' });
  await app.apply([file]);
  expect(takeEvents(app)).toEqual([]);
  await app.destroy();
  expect(takeEvents(app)).toEqual(['delete {"foo":"bar"}']);
});
