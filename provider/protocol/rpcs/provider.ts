import { encodeFunctions } from './function';
import { mapValues } from '../../core/json';
import { warnOfDeprecated } from '../deprecated';
import { Provider } from '../generated/services';
import { diagnosed, ENCODED_FIELDS, Rpc, unary } from '../rpc';
import { unpack } from '../wire/object';
import { encodeSchema } from '../wire/schema';
import { identitiesOf, schemasOf } from '../wire/type-schemas';

const serverCapabilities = { planDestroy: true, getProviderSchemaOptional: true, moveResourceState: true, generateResourceConfig: true };

/** Calls about the provider as a whole. */
export const PROVIDER_RPCS: readonly Rpc[] = [
  diagnosed(Provider.method.getMetadata, (_request, provider) => ({
    serverCapabilities,
    resources: Object.keys(provider.resources).map((typeName) => ({ typeName })),
    dataSources: Object.keys(provider.dataSources).map((typeName) => ({ typeName })),
    listResources: Object.keys(provider.listResources ?? {}).map((typeName) => ({ typeName })),
    ephemeralResources: Object.keys(provider.ephemeralResources ?? {}).map((typeName) => ({ typeName })),
    actions: Object.keys(provider.actions ?? {}).map((typeName) => ({ typeName })),
    functions: Object.keys(provider.functions ?? {}).map((name) => ({ name })),
  })),

  diagnosed(Provider.method.getProviderSchema, (_request, provider) => ({
    serverCapabilities,
    provider: encodeSchema(provider.schema),
    [ENCODED_FIELDS]: provider.encoded?.schemas,
    ...schemasOf(provider.encoded?.others ?? provider),
    ephemeralResourceSchemas: mapValues(provider.ephemeralResources ?? {}, ({ schema }) => encodeSchema(schema)),
    actionSchemas: mapValues(provider.actions ?? {}, ({ schema }) => ({ schema: encodeSchema(schema) })),
    functions: encodeFunctions(provider.functions),
  })),

  diagnosed(Provider.method.getResourceIdentitySchemas, (_request, provider) => ({
    [ENCODED_FIELDS]: provider.encoded?.identities,
    ...identitiesOf(provider.encoded?.others ?? provider),
  })),

  diagnosed(Provider.method.validateProviderConfig, (request, provider, call) => {
    const config = unpack(request.config, provider.schema);
    warnOfDeprecated('the provider', provider.schema, config, call);
    provider.validate({ config }, call);
    return {};
  }),

  diagnosed(Provider.method.configureProvider, async (request, provider, call) => {
    await provider.configure({ config: unpack(request.config, provider.schema) }, call);
    return {};
  }),

  unary(Provider.method.stopProvider, (_request, lifetime) => {
    lifetime.stop();
    return {};
  }),
];
