import * as fs from 'node:fs';
import * as path from 'node:path';
import { TerraformLocal, TerraformOutput } from 'cdktf';
import { Handler, ResourceType, StatefulResource } from 'cdktf-stateful';
import { RULES, sent, STORE } from './store';
import { installProvider, PACKAGE, REQUIRED_PROVIDERS, ROOT, scratchDirectory, TERRAFORM, TOFU, workspace } from '../support';
import { flat, takeEvents } from '../support/objects';
import { list, object, text } from '../../support/schemas';

const BLOCK = { 'x-block': true };
const TOOLS = process.env.STATEFUL_TEST_ALL_TOOLS ? [TERRAFORM, TOFU] : [TERRAFORM];

const SCHEMA = object({
  name: text,
  rules: { ...RULES, ...BLOCK, 'x-attribute': 'rule', 'minItems': 1 },
  health: list(object({
    urlPath: { ...text, 'x-deprecated': 'Use headers.' },
    headers: list(object({ headerName: text }), BLOCK),
  }), { ...BLOCK, maxItems: 1 }),
  login: object({ user: text }, { ...BLOCK, 'x-sensitive': true }),
  cache: { anyOf: [text, object({ size: { type: 'number' }, ttlSeconds: { type: 'number', default: 60 } })] },
});

const HCL = `${REQUIRED_PROVIDERS}
resource "terraform_data" "ports" { input = [80, 443] }
resource "stateful_wall" "full" {
  name  = "full"
  cache = { size = 1 }
  dynamic "rule" {
    for_each = terraform_data.ports.output
    content { port_number = rule.value }
  }
  health {
    url_path = "/up"
    headers { header_name = terraform_data.ports.id == "" ? "" : "host" }
  }
  login { user = lower("HIDDEN-USER") }
}
resource "stateful_wall" "bare" { name = "bare" }
data "stateful_wall" "full" { id = stateful_wall.full.id }
output "ids" { value = sort(nonsensitive(stateful_wall.full.rule)[*].rule_id) }
output "none" { value = stateful_wall.bare.health }
output "read" { value = data.stateful_wall.full.health[0].headers[0].header_name }
`;

test.concurrent.each(TOOLS)('blocks in HCL are applied, repaired, removed and imported by %s', async (terraform) => {
  const types = JSON.stringify({ types: { wall: { schema: SCHEMA, handler: { module: 'store.mjs' } } } });
  const space = workspace({ terraform, files: { 'store.mjs': STORE, 'stateful.types.json': types } });
  const plan = (...args: string[]) => space.run(['plan', '-no-color', '-detailed-exitcode', ...args]);
  installProvider(space);
  space.hcl(HCL);
  const { output } = await space.apply();
  expect(flat(output)).toMatch(/health.url_path of stateful_wall is deprecated.*Use headers\./);
  expect(output).not.toContain('hidden-user');
  expect(space.outputs()).toEqual({ ids: ['r443', 'r80'], none: [], read: 'host' });
  expect(sent(space, 'bare')).toEqual({ name: 'bare' });
  const full = sent(space, 'full');
  expect(full).toEqual({
    name: 'full',
    cache: { size: 1, ttlSeconds: 60 },
    rules: [{ portNumber: 443, action: 'allow' }, { portNumber: 80, action: 'allow' }],
    health: [{ urlPath: '/up', headers: [{ headerName: 'host' }] }],
    login: { user: 'hidden-user' },
  });
  expect((await plan()).output).toContain('No changes.');

  const real = JSON.parse(space.read('full.json'));
  fs.writeFileSync(space.path('old.json'), JSON.stringify({ name: 'old', health: [{ headers: real.health[0].headers }] }));
  fs.writeFileSync(space.path('full.json'), JSON.stringify({ ...real, health: [], rules: [...real.rules, { portNumber: 22 }] }));
  takeEvents(space);
  await space.apply();
  expect(takeEvents(space)).toEqual(['update full']);
  expect(sent(space, 'full')).toEqual(full);

  space.hcl(`${REQUIRED_PROVIDERS}
resource "stateful_wall" "full" { name = "full" }
resource "stateful_wall" "bare" {
  name = "bare"
  health {}
}
import {
  to = stateful_wall.old
  id = "old"
}`);
  await plan('-generate-config-out=old.tf');
  expect(flat(space.read('old.tf'))).toMatch(/health \{.*headers \{ header_name = "host"/);
  await space.apply();
  expect(takeEvents(space).sort()).toEqual(['update bare', 'update full']);
  expect([sent(space, 'full'), sent(space, 'bare')]).toEqual([{ name: 'full' }, { name: 'bare', health: [{}] }]);
  expect((await plan()).output).toContain('No changes.');
});

test.concurrent('blocks that an adopted object has are kept, and a new default in a dynamic value plans nothing', async () => {
  const types = (size: object) => JSON.stringify({
    types: {
      wall: {
        schema: object({ ...SCHEMA.properties, cache: { 'anyOf': [text, object({ size })], 'x-replace': true } }),
        handler: { module: 'store.mjs' },
        adopt_existing: true,
      },
    },
  });
  const old = { id: 'old', name: 'old', health: [{ headers: [{ headerName: 'host' }] }], login: { user: 'ann' } };
  const files = { 'store.mjs': STORE.replace('read: ({ id })', 'read: ({ desired, id = desired.name })'), 'old.json': JSON.stringify(old) };
  const space = workspace({ files: { ...files, 'stateful.types.json': types({}) } });
  installProvider(space);
  space.hcl(`${REQUIRED_PROVIDERS}resource "stateful_wall" "old" { name = "old" }
resource "stateful_wall" "new" {
  name  = "new"
  cache = {}
}`);
  await space.apply();
  expect(takeEvents(space)).toEqual(['create new']);
  fs.writeFileSync(space.path('stateful.types.json'), types({ default: 1 }));
  expect((await space.run(['plan', '-no-color'])).output).toContain('No changes.');
  space.hcl(space.read('main.tf').replace('{ name = "old" }', '{\n  name = "old"\n  rule { port_number = 1 }\n}'));
  await space.apply();
  expect(takeEvents(space)).toEqual(['update old']);
  expect(JSON.stringify(space.state())).toContain('"header_name":"host"');
});

test.concurrent.each(TOOLS)('the server may choose blocks, and an added block is drift without x-computed, on %s', async (terraform) => {
  const chosen = { ...BLOCK, 'x-computed': true };
  const schema = object({ ...SCHEMA.properties, zones: list(object({ zone: text }), chosen), plan: object({ tier: text }, chosen) });
  const store = STORE.replace('const real = {', 'const real = { zones: [{ zone: "a" }], plan: { tier: "free" },');
  const types = JSON.stringify({ types: { wall: { schema, handler: { module: 'store.mjs' } } } });
  const space = workspace({ terraform, files: { 'store.mjs': store, 'stateful.types.json': types } });
  installProvider(space);
  space.hcl(`${REQUIRED_PROVIDERS}resource "stateful_wall" "a" { name = "a" }
output "chosen" { value = [stateful_wall.a.zones[0].zone, stateful_wall.a.plan.tier] }`);
  await space.apply();
  expect(space.outputs()).toEqual({ chosen: ['a', 'free'] });
  expect((await space.run(['plan', '-no-color'])).output).toContain('No changes.');
  fs.writeFileSync(space.path('a.json'), JSON.stringify({ ...JSON.parse(space.read('a.json')), rules: [{ portNumber: 22 }] }));
  await space.apply();
  expect(takeEvents(space)).toEqual(['create a', 'update a']);
  expect(JSON.parse(space.read('a.json'))).not.toHaveProperty('rules.0');
  expect(space.outputs()).toEqual({ chosen: ['a', 'free'] });
});

test.concurrent('a construct writes blocks from literals and from tokens', async () => {
  const app = workspace({ files: { 'store.mjs': STORE } });
  const value = { rules: [{ portNumber: 1, action: 'deny' }], health: [{ headers: [{ headerName: '${a}' }] }], login: { user: 'ann' } };
  const stacks = [];
  app.synth((stack) => {
    const resourceType = new ResourceType(stack, 'wall', { schema: SCHEMA, handler: Handler.fromModule(app.path('store.mjs')) });
    const escaped = (of: unknown) => JSON.parse(JSON.stringify(of).replace('${', '$$${'));
    const token = (id: string, of: unknown) => new TerraformLocal(stack, id, escaped(of)).expression;
    const literal = new StatefulResource(stack, 'literal', { resourceType, desired: { name: 'literal', ...value } });
    new StatefulResource(stack, 'whole', { resourceType, desired: token('all', { name: 'whole', ...value }) });
    new StatefulResource(stack, 'part', {
      resourceType,
      desired: { ...value, name: 'part', rules: literal.output('rules'), health: [{ headers: token('headers', value.health[0].headers) }] },
    });
    new StatefulResource(stack, 'bare', { resourceType, desired: token('nothing', { name: 'bare' }) });
    new TerraformOutput(stack, 'header', { value: literal.outputString('health[0].headers[0].headerName') });
    stacks.push(stack);
  });
  await app.apply();
  for (const name of ['literal', 'whole', 'part']) expect(sent(app, name)).toEqual({ name, ...value });
  expect(sent(app, 'bare')).toEqual({ name: 'bare' });
  expect(app.outputs()).toEqual({ header: '${a}' });

  const { hcl } = stacks[0].toHclTerraform();
  expect(hcl).toMatch(/ rule \{[^]* dynamic "headers" \{/);
  const directory = app.path('cdktf.out/stacks/test');
  fs.rmSync(path.join(directory, 'cdk.tf.json'));
  fs.writeFileSync(path.join(directory, 'cdk.tf'), hcl);
  expect((await app.run(['plan', '-no-color'])).output).toContain('No changes.');
});

const PROVIDER = `import * as fs from 'node:fs';
import { defineAction, defineDataSource, defineEphemeralResource, defineProvider, defineResource } from 'cdktf-stateful/provider';
import { z } from 'zod';
const parts = z.array(z.object({ partName: z.string(), weight: z.number().default(1) })).meta({ 'x-block': true, 'x-attribute': 'part' });
const schema = z.object({ parts: parts.optional(), total: z.number().meta({ readOnly: true }) });
const total = ({ desired }) => ({ total: desired.parts?.length ?? 0, parts: [{ partName: 'other', weight: 2 }] });
const save = ({ desired, client }) => (fs.writeFileSync('box.json', JSON.stringify({ ...desired, client })), { id: 'box' });
export default defineProvider({
  source: 'example.com/acme/kit',
  version: '1.0.0',
  config: z.object({ login: z.object({ user: z.string().meta({ deprecated: true }) }).meta({ 'x-block': true }) }),
  resources: {
    box: defineResource({
      schema: z.object({
        parts,
        cache: z.union([z.string(), z.object({ ttlSeconds: z.number().default(60) })]).optional(),
      }).meta({ 'x-deprecated': 'Use kit_crate.' }),
      create: save,
      update: save,
      read: () => JSON.parse(fs.readFileSync('box.json', 'utf8')),
    }),
  },
  dataSources: { sum: defineDataSource({ schema: schema.meta({ 'x-deprecated': 'Use length().' }), read: total }) },
  ephemeralResources: { sum: defineEphemeralResource({ schema, open: total }) },
  actions: {
    ship: defineAction({ schema: z.object({ parts }), invoke: ({ desired }) => fs.writeFileSync('shipped', desired.parts[0].partName) }),
  },
});`;

const built = (box: string) => `terraform {
  required_providers {
    kit = { source = "example.com/acme/kit" }
  }
}
provider "kit" {
  login { user = "ann" }
}
ephemeral "kit_sum" "none" {}
ephemeral "kit_sum" "one" {
  part { part_name = "a" }
}
data "kit_sum" "one" {
  part { part_name = "a" }
}
action "kit_ship" "it" {
  config {
    part { part_name = "lid" }
  }
}
resource "kit_box" "a" {
  ${box}
  lifecycle {
    action_trigger {
      events  = [after_create]
      actions = [action.kit_ship.it]
    }
  }
}
output "total" { value = data.kit_sum.one.total }
`;

test.concurrent('every part of a built provider has blocks and deprecations', async () => {
  const project = scratchDirectory();
  fs.mkdirSync(path.join(project, 'node_modules'));
  fs.symlinkSync(PACKAGE, path.join(project, 'node_modules/cdktf-stateful'));
  fs.symlinkSync(path.join(ROOT, 'node_modules/zod'), path.join(project, 'node_modules/zod'));
  fs.writeFileSync(path.join(project, 'provider.ts'), PROVIDER);
  const space = workspace({ provider: path.join(project, 'provider.ts') });
  space.hcl(built('cache = {}'));
  const output = flat((await space.apply()).output);
  expect(JSON.parse(space.read('box.json'))).toEqual({ parts: [], cache: { ttlSeconds: 60 }, client: { login: { user: 'ann' } } });
  expect([space.outputs(), space.read('shipped')]).toEqual([{ total: 1 }, 'lid']);
  expect(output).toContain('login.user of the provider is deprecated');
  expect(output).toMatch(/kit_box is deprecated.*Use kit_crate\./);
  expect(output).toMatch(/kit_sum is deprecated.*Use length\(\)\./);
  expect((await space.run(['plan', '-no-color'])).output).toContain('No changes.');

  space.hcl(built('cache = { ttl_seconds = 5 }'));
  expect(flat((await space.run(['plan', '-no-color'])).output)).toMatch(/Invalid cache.ttl_seconds.*The key must be "ttlSeconds"/);
});
