import { EncodedIdentitySchema, encodeIdentitySchema } from './identity';
import { encodeSchema } from './schema';
import { dict, mapValues } from '../../core/json';
import { Provider } from '../generated/services';
import { encodeMessage } from '../protobuf';
import { EncodedTypes, Types } from '../provider';

type Table = 'resourceSchemas' | 'dataSourceSchemas' | 'listResourceSchemas';
type Schemas = Record<string, ReturnType<typeof encodeSchema>>;

export function schemasOf({ resources, dataSources, listResources = {} }: Types): Record<Table, Schemas> {
  return {
    resourceSchemas: mapValues(resources, ({ schema }) => encodeSchema(schema)),
    dataSourceSchemas: mapValues(dataSources, ({ schema }) => encodeSchema(schema)),
    listResourceSchemas: mapValues(listResources, ({ schema }) => encodeSchema(schema)),
  };
}

export function identitiesOf({ resources }: Types): { identitySchemas: Record<string, EncodedIdentitySchema> } {
  const names = Object.keys(resources).filter((name) => resources[name].hasIdentity);
  return { identitySchemas: dict(names.map((name) => [name, encodeIdentitySchema(resources[name].schema)])) };
}

export function encodeTypes(types: Types): EncodedTypes {
  return {
    schemas: encodeMessage(Provider.method.getProviderSchema.output, schemasOf(types)),
    identities: encodeMessage(Provider.method.getResourceIdentitySchemas.output, identitiesOf(types)),
  };
}
