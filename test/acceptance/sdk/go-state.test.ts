import * as fs from 'node:fs';
import * as path from 'node:path';
import { ALL_TOOLS, PACKAGE, ROOT, scratchDirectory, TERRAFORM_OLD, tool, workspace } from '../support';

const PROVIDER = `
import { defineProvider, defineResource } from 'cdktf-stateful/provider';
import { z } from 'zod';

const result = { readOnly: true, 'x-stable': true };
const word = (moveFrom = {}) => defineResource({
  schema: z.object({ size: z.number(), memo: z.string().default('none'), text: z.string().meta(result) }),
  create: () => ({ id: 'new', text: 'new' }),
  moveFrom,
});
const rule = z.array(z.object({ port: z.number() })).optional().meta({ 'x-block': true });
const entry = { org: 'acme', name: 'a/b', rule: [{ port: 80 }] };

export default defineProvider({
  source: 'example.com/acme/time',
  version: '1.0.0',
  resources: {
    word: word({
      'hashicorp/random/random_string': (state) => ({ id: state.id, desired: { size: state.length }, outputs: { text: state.result } }),
    }),
    term: word(),
    token: defineResource({ schema: z.object({ size: z.number() }), idAttribute: false, create: () => ({ id: 't-1' }) }),
    entry: defineResource({
      schema: z.object({ org: z.string(), name: z.string(), rule }),
      idAttribute: false,
      identity: ['org', 'name'],
      identityVersion: 1,
      timeouts: ['create', 'default'],
      create: () => undefined,
      read: ({ id, desired }) => (id === 'acme/' + encodeURIComponent(desired.name) ? { ...entry, name: desired.name } : null),
    }),
    ticket: defineResource({
      schema: z.object({ id: z.number().meta({ readOnly: true }), title: z.string() }).meta({ 'x-version': 2 }),
      create: () => ({ id: 8 }),
      read: ({ id, desired }) => (['7', '8'].includes(id) ? { title: desired.title } : null),
      upgrade: ({ id, desired }) => ({ id: id.replace('T-', ''), desired: { title: desired.subject } }),
    }),
    user: defineResource({
      schema: z.object({ id: z.string(), construct: z.string().optional(), zone: z.string().optional().meta({ 'x-computed': true }) }),
      create: () => undefined,
      read: ({ id, desired }) => (id === desired.id ? { ...desired, zone: 'south' } : null),
      plan: ({ id, outputs, warn }) => void warn(id + ' is in ' + outputs.zone),
    }),
  },
});
`;

const GO = 'hashicorp';
const MIRROR = 'go-providers/plugins/registry.terraform.io';
const OURS = 'example.com/acme/time';

let entry: string;
beforeAll(() => {
  const project = scratchDirectory();
  fs.mkdirSync(path.join(project, 'node_modules'));
  fs.symlinkSync(PACKAGE, path.join(project, 'node_modules/cdktf-stateful'));
  fs.symlinkSync(path.join(ROOT, 'node_modules/zod'), path.join(project, 'node_modules/zod'));
  fs.writeFileSync(entry = path.join(project, 'provider.ts'), PROVIDER);
});

function start(terraform: string) {
  const space = workspace({ terraform, provider: entry });
  const [platform] = fs.readdirSync(tool(`${MIRROR}/${GO}/random/3.9.0`));
  const program = `${GO}/random/3.9.0/${platform}/terraform-provider-random_v3.9.0`;
  for (const host of ['registry.terraform.io', 'registry.opentofu.org']) {
    const link = path.join(space.env.HOME!, '.terraform.d/plugins', host, program);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(tool(`${MIRROR}/${program}`), link);
  }
  const configure = (body: string) => space.hcl(`terraform {
  required_providers {
    time   = { source = "${OURS}" }
    random = { source = "${GO}/random" }
  }
}
${body}`);
  const resources = () => Object.fromEntries(space.state().resources.map((it) => [`${it.type}.${it.name}`, it]));
  return { space, configure, resources };
}

const NOTHING = '0 added, 0 changed, 0 destroyed';

// The oldest Terraform cannot move between types.
describe.each(ALL_TOOLS.filter(({ terraform }) => terraform !== TERRAFORM_OLD))('$name', ({ name: toolName, terraform }) => {
  test('takes one type of a Go provider, which still serves another', async () => {
    const { space, configure, resources } = start(terraform);
    const kept = 'resource "random_pet" "stays" {}\n';
    configure(`${kept} resource "random_string" "a" { length = 12 }`);
    await space.apply();
    const before = resources();
    const moved = (from: string, to: string) => `
      resource "${to}" "a" { size = 12 }
      moved {
        from = ${from}.a
        to   = ${to}.a
      }
    `;

    configure(kept + moved('random_string', 'time_word'));
    expect((await space.apply()).output).toContain(NOTHING);
    const { result: text } = before['random_string.a'].instances[0].attributes;
    expect(resources()['time_word.a'].instances[0].attributes).toMatchObject({ id: text, text, size: 12, memo: 'none' });
    expect(resources()['random_pet.stays']).toEqual(before['random_pet.stays']);

    configure(kept + moved('time_word', 'time_term'));
    expect((await space.apply()).output).toContain(NOTHING);
    expect(resources()['time_term.a'].instances[0].attributes).toMatchObject({ id: text, text });
  });

  test('destroys a resource that has no id attribute straight after it was created', async () => {
    const { space, configure, resources } = start(terraform);
    configure('resource "time_token" "a" { size = 1 }');
    await space.apply();
    await space.destroy();
    expect(resources()).toEqual({});
  });

  test('opens state with no id, a numeric id, an id argument, blocks and a two-part identity', async () => {
    const { space, configure, resources } = start(terraform);
    const hasIdentities = toolName === 'Terraform';
    const sdkPrivate = btoa('{"e2bfb730-ecaa-11e6-8f88-34363bc7c4c0":{"create":600000000000},"schema_version":"1"}');
    const stored = (type: string, name: string, instance: object) => ({
      mode: 'managed', type, name, provider: `provider["${OURS}"]`, instances: [{ schema_version: 0, private: sdkPrivate, ...instance }],
    });
    const entryOf = (name: string) => ({ org: 'acme', name, rule: [{ port: 80 }], timeouts: { create: '10m', default: null } });
    const entryBlock = (label: string, name: string) => `
      resource "time_entry" "${label}" {
        org  = "acme"
        name = "${name}"
        rule { port = 80 }
        ${label === 'imported' ? '' : 'timeouts { create = "10m" }'}
      }
    `;
    configure(`
      ${entryBlock('current', 'a/b')}
      ${entryBlock('older', 'c')}
      ${entryBlock('imported', 'd')}
      resource "time_ticket" "current" { title = "a" }
      resource "time_ticket" "older" { title = "b" }
      resource "time_user" "ann" {
        id        = "ann"
        construct = "x"
      }
      resource "time_user" "new" { id = "bob" }
      import {
        to = time_entry.imported
        ${hasIdentities ? 'identity = { org = "acme", name = "d" }' : 'id = "acme/d"'}
      }
    `);
    space.write('terraform.tfstate', JSON.stringify({ version: 4, terraform_version: '1.0.0', serial: 1, lineage: 'go', resources: [
      stored('time_entry', 'current', { attributes: entryOf('a/b'), identity_schema_version: 1, identity: { org: 'acme', name: 'a/b' } }),
      stored('time_entry', 'older', { attributes: entryOf('c'), identity_schema_version: 0, identity: { path: 'acme/c' } }),
      stored('time_ticket', 'current', { schema_version: 2, attributes: { id: 8, title: 'a' } }),
      stored('time_ticket', 'older', { schema_version: 1, attributes: { id: 'T-7', subject: 'b' } }),
      stored('time_user', 'ann', { attributes: { id: 'ann', construct: 'x', zone: 'south' }, private: btoa(`{"etag":"${btoa('"1"')}"}`) }),
    ] }));

    const { stdout: output } = await space.runToSuccess(['apply', '-auto-approve']);
    expect(output).toContain('1 imported, 1 added, 0 changed, 0 destroyed');
    expect(output).toContain('ann is in south');

    const instanceOf = (address: string) => resources()[address].instances[0];
    expect(instanceOf('time_entry.current').attributes).toEqual(entryOf('a/b'));
    expect(instanceOf('time_ticket.older')).toMatchObject({ schema_version: 2, attributes: { id: 7, title: 'b' } });
    expect(instanceOf('time_user.new').attributes).toEqual({ id: 'bob', construct: null, zone: 'south', timeouts: null });
    expect(instanceOf('time_entry.older').identity).toEqual(hasIdentities ? { org: 'acme', name: 'c' } : undefined);
    expect((await space.plan()).empty).toBe(true);
  });
});
