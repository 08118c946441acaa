import type { Workspace } from 'cdktf-stateful/testing';
import { fixture, loadFixture } from './fixture-files';
import { Machine } from './machine';
import { schemaBreaks, schemasOf } from './schema-breaks';
import { openSmallStack } from './small-stacks';
import { HCL } from '../fixtures/release-0.0.0/hcl';
import { HCL as HCL_0_2_0 } from '../fixtures/release-0.2.0/hcl';

const addressOf = (name: string) => `terraform.local/cdktf-stateful/${name}`;

const schemaOf = async (app: Workspace, name: string) => (await schemasOf(app))[addressOf(name)];

test.each([['stateful', 'constructs'], ['universe', 'hcl']] as const)('the provider %s keeps its released schema', async (name, stack) => {
  const released = loadFixture('release-0.0.0/schema.json')[addressOf(name)];
  expect(schemaBreaks(released, await schemaOf(openSmallStack(stack), name))).toEqual([]);
});

test('types from a JSON Schema and from an OpenAPI spec keep their released attributes', async () => {
  const machine = await Machine.start(HCL);
  machine.configure([]);
  const current = await schemaOf(machine.app, 'stateful');
  const typed = (schemas: object) => Object.fromEntries(Object.entries(schemas).filter(([type]) => /_(account|note|task)$/.test(type)));
  const released = await fixture('release-0.0.0/typed-schema.json', () => (
    { resource_schemas: typed(current.resource_schemas), data_source_schemas: typed(current.data_source_schemas) }
  ));

  expect(Object.keys(released.resource_schemas)).toEqual(['stateful_account', 'stateful_note', 'stateful_task']);
  expect(schemaBreaks(released, { resource_schemas: current.resource_schemas, data_source_schemas: current.data_source_schemas }))
    .toEqual([]);
});

test('the providers stateful and universe, and one that is built with the SDK, keep the schemas of 0.2.0', async () => {
  const machine = await Machine.start(HCL_0_2_0);
  machine.configure([]);
  const current = await schemasOf(machine.app);
  const addresses = [addressOf('stateful'), addressOf('universe'), 'example.com/fixtures/built'];
  const released = await fixture('release-0.2.0/schema.json', () => (
    Object.fromEntries(addresses.map((address) => [address, current[address]]))
  ));

  expect(Object.keys(released[addresses[0]].resource_identity_schemas)).toEqual(['stateful_entry', 'stateful_user']);
  expect(Object.keys(released[addresses[2]].resource_schemas)).toEqual(['built_entry', 'built_plain']);
  expect(addresses.flatMap((address) => schemaBreaks(released[address], current[address], address))).toEqual([]);
});

describe('the comparison of schemas', () => {
  const size = { type: 'number', optional: true };
  const schema = (attributes: object) => ({
    resource_schemas: { vm: { block: { attributes: { disk: { nested_type: { nesting_mode: 'single', attributes } } } } } },
  });

  test.each([
    ['an optional addition', { size, zone: { type: 'string', optional: true } }, []],
    ['a required addition', { size, zone: { type: 'string', required: true } }, ['vm.disk.zone is new and required']],
    ['a removal', {}, ['vm.disk.size is gone']],
    ['another type', { size: { ...size, type: 'string' } }, ['vm.disk.size: type was "number" and is "string"']],
    ['a new flag', { size: { ...size, sensitive: true } }, ['vm.disk.size: sensitive was undefined and is true']],
    ['a lost flag', { size: { type: 'number' } }, ['vm.disk.size: optional was true and is undefined']],
  ])('judges %s', (_, attributes, breaks) => {
    expect(schemaBreaks(schema({ size }), schema(attributes))).toEqual(breaks);
  });

  test('allows a new identity, and refuses a change to a released one', () => {
    const identity = (type: string) => ({ resource_identity_schemas: { vm: { version: 0, attributes: { id: { type } } } } });
    expect(schemaBreaks({}, identity('string'))).toEqual([]);
    expect(schemaBreaks(identity('string'), identity('number'))).toEqual(['vm.id: type was "string" and is "number"']);
  });
});
