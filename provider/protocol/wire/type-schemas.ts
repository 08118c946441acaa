import type { MessageInitShape } from '@bufbuild/protobuf';
import { IDENTITY_SCHEMA } from './identity';
import { encodeSchema } from './schema';
import { mapValues, record } from '../../core/json';
import { Provider } from '../generated/services';
import type { GetProviderSchema_ResponseSchema, GetResourceIdentitySchemas_ResponseSchema } from '../generated/tfplugin6_pb';
import { encodeMessage } from '../protobuf';
import { EncodedTypes, Types } from '../provider';

export function schemasOf({ resources, dataSources, listResources = {} }: Types): MessageInitShape<typeof GetProviderSchema_ResponseSchema> {
  return {
    resourceSchemas: mapValues(resources, ({ schema }) => encodeSchema(schema)),
    dataSourceSchemas: mapValues(dataSources, ({ schema }) => encodeSchema(schema)),
    listResourceSchemas: mapValues(listResources, ({ schema }) => encodeSchema(schema)),
  };
}

export function identitiesOf({ resources }: Types): MessageInitShape<typeof GetResourceIdentitySchemas_ResponseSchema> {
  const names = Object.keys(resources).filter((name) => resources[name].hasIdentity);
  return { identitySchemas: record(names.map((name) => [name, IDENTITY_SCHEMA])) };
}

export function encodeTypes(types: Types): EncodedTypes {
  return {
    schemas: encodeMessage(Provider.method.getProviderSchema.output, schemasOf(types)),
    identities: encodeMessage(Provider.method.getResourceIdentitySchemas.output, identitiesOf(types)),
  };
}
