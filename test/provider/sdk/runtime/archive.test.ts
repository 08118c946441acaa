import { DescMessage, fromBinary, MessageShape } from '@bufbuild/protobuf';
import { defineDataSource, defineProvider, defineResource, openApiResources, ProviderDefinition } from '../../../../provider/sdk';
import { literal } from '../../../../provider/cli/generate/source-text';
import {
  GetProviderSchema_ResponseSchema as SCHEMAS, GetResourceIdentitySchemas_ResponseSchema as IDENTITIES,
} from '../../../../provider/protocol/generated/tfplugin6_pb';
import { Lifetime } from '../../../../provider/protocol/lifetime';
import { Provider } from '../../../../provider/protocol/provider';
import { PROVIDER_RPCS } from '../../../../provider/protocol/rpcs/provider';
import { packApi, unpackApi } from '../../../../provider/sdk/runtime/openapi/archive';
import { withApi } from '../../../../provider/sdk/runtime/openapi/expand';
import { BuiltApi, BuiltType } from '../../../../provider/sdk/runtime/openapi/read';
import { providerOf } from '../../../../provider/sdk/runtime/provider';

const schemaWith = (name: string) => ({ type: 'object', properties: { [name]: { type: 'string', description: 'Größe\n  in cm' } } });

function typeAt(name: string, more: object = {}): BuiltType {
  const item = `/${name}/{id}`;
  const operations = { create: { method: 'POST', path: `/${name}` }, read: { method: 'GET', path: item }, ...more };
  return { schema: schemaWith(`${name}_name`), settings: { handler: { http: operations } } };
}

const API: BuiltApi = {
  security: { bearer: true, keys: [] } as BuiltApi['security'],
  allowsAnonymous: false,
  types: { pet: typeAt('pet', { list: { method: 'GET', path: '/pet' } }), toy: typeAt('toy') },
};
const { pet, toy } = openApiResources({ specFile: 'openapi.json', types: { pet: { path: '/pet' }, toy: { path: '/toy' } } });
const note = (name: string) => defineResource({ schema: schemaWith(name), create: () => ({}), list: () => [] });
const lookup = defineDataSource({ schema: schemaWith('query'), read: () => ({}) });

const BUILT = defineProvider({ source: 'acme/shop', version: '1.0.0', resources: { pet, toy, note: note('text'), box_list: toy } });

function started(given: ProviderDefinition, archive = packApi(BUILT, API, literal)): Provider {
  const { definition, prebuilt } = unpackApi(given, archive);
  return providerOf(definition, undefined, prebuilt);
}

async function ask<D extends DescMessage>(provider: Provider, method: string, response: D): Promise<MessageShape<D>> {
  const sent: Uint8Array[] = [];
  const responses = { send: (message: Uint8Array) => void sent.push(message), backlog: () => 0 };
  await PROVIDER_RPCS.find(({ path }) => path.endsWith(`/${method}`))!
    .run(new Uint8Array(), responses, new Lifetime(() => Promise.resolve(provider)));
  return fromBinary(response, sent[0]);
}

const answersOf = (provider: Provider) =>
  Promise.all([ask(provider, 'GetProviderSchema', SCHEMAS), ask(provider, 'GetResourceIdentitySchemas', IDENTITIES)]);

const withResources = (resources: object) => ({ resources: { ...BUILT.resources, ...resources } });

test.each<[string, Partial<ProviderDefinition>, boolean]>([
  ['nothing new', {}, true],
  ['another schema for a resource of its own', withResources({ note: note('title') }), true],
  ['another provider block', { config: schemaWith('region'), description: 'A shop.' }, true],
  ['data sources in the place of the spec\'s', { dataSources: { pet: lookup, pet_list: lookup } }, true],
  ['a resource named as a list of the spec', withResources({ pet_list: note('text') }), true],
  ['a resource whose list has the name of a type of the spec', withResources({ box: note('text') }), true],
  ['fewer types', { resources: { pet } }, false],
  ['one more name for a type', withResources({ animal: pet }), false],
  ['types with swapped names', withResources({ pet: toy, toy: pet }), false],
  ['its own resource in the place of a type', withResources({ pet: note('text') }), false],
  ['another provider name', { source: 'acme/store' }, false],
])('Terraform gets the schemas of the running definition when it has %s', async (_, changes, isEncoded) => {
  const given = { ...BUILT, ...changes };
  const provider = started(given);
  const answers = await answersOf(provider);
  expect(answers.flatMap(({ diagnostics }) => diagnostics)).toEqual([]);
  expect(answers).toEqual(await answersOf(providerOf(withApi(given, API))));
  expect(Object.keys(answers[0].dataSourceSchemas).sort()).toEqual(Object.keys(provider.dataSources).sort());
  expect(provider.encoded !== undefined).toBe(isEncoded);
});

test('a type is parsed only when a call names it', async () => {
  const damaged = Buffer.from(packApi(BUILT, API, literal).toString('latin1').replace('toy_name:', 'toy_name('), 'latin1');
  const provider = started(BUILT, damaged);
  expect((await answersOf(provider)).flatMap(({ diagnostics }) => diagnostics)).toEqual([]);
  expect(provider.resources.shop_pet.schema.attributes.pet_name.description).toBe('Größe\n  in cm');
  expect(() => provider.resources.shop_toy).toThrow(expect.objectContaining({ name: 'SyntaxError' }));
});

test('a type that the build did not see is refused by name', () => {
  const { cat } = openApiResources({ specFile: 'openapi.json', types: { cat: { path: '/cat' } } });
  expect(() => started({ ...BUILT, ...withResources({ cat }) })).toThrow(/"cat".*Build the provider again/);
});

test('an invalid resource of the author\'s is reported with the schema', async () => {
  const [{ diagnostics }] = await answersOf(started({ ...BUILT, ...withResources({ note: { ...note('text'), destroy: () => {} } }) }));
  expect(diagnostics).toMatchObject([{ summary: 'Invalid resource "note"' }]);
});
