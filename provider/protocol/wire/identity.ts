import type { MessageInitShape } from '@bufbuild/protobuf';
import { pack, Packed, unpackOrNull } from './object';
import { encodeType } from './type';
import { dict, mapValues } from '../../core/json';
import { oncePerObject } from '../../core/lazy';
import { isKnown } from '../convert';
import type { ResourceIdentitySchema_IdentityAttributeSchema } from '../generated/tfplugin6_pb';
import { Resource } from '../provider';
import { IdentitySchema, Schema } from '../schema';
import { Attributes, Type } from '../value';

/* A resource's identity repeats some of its attributes. It is never read back from state, so an outdated one is simply dropped. */

const BY_ID: IdentitySchema = { version: 0, attributes: [{ name: 'id' }] };

export interface PackedIdentity {
  readonly identityData?: Packed;
}

export interface EncodedIdentitySchema {
  readonly version: bigint;
  readonly identityAttributes: MessageInitShape<typeof ResourceIdentitySchema_IdentityAttributeSchema>[];
}

export function encodeIdentitySchema({ identity = BY_ID, attributes }: Schema): EncodedIdentitySchema {
  return {
    version: BigInt(identity.version),
    identityAttributes: identity.attributes.map(({ name, isOptional = false }) => ({
      name,
      type: encodeType(attributes[name].type as Type),
      requiredForImport: !isOptional,
      optionalForImport: isOptional,
      description: name === 'id' ? 'The object\'s ID.' : attributes[name].description,
    })),
  };
}

/** There is none while a part of it is unknown. */
export function packIdentity({ hasIdentity, schema }: Resource, state: Attributes | null): PackedIdentity | undefined {
  if (!hasIdentity || !state) return undefined;
  const own = schemaOfIdentity(schema);
  const values = mapValues(own.attributes, (_attribute, name) => state[name] ?? null);
  return isKnown(values) && !isEmpty(values) ? { identityData: pack(values, own) } : undefined;
}

/** Gives `undefined` for an identity without any value. */
export function unpackIdentity({ schema }: Resource, identity: PackedIdentity): Attributes | undefined {
  const values = unpackOrNull(identity.identityData, schemaOfIdentity(schema));
  return values && !isEmpty(values) ? values : undefined;
}

export function noIdentity({ schema }: Resource): PackedIdentity {
  return { identityData: pack(null, schemaOfIdentity(schema)) };
}

const schemaOfIdentity = oncePerObject(({ identity = BY_ID, attributes }: Schema): Schema =>
  ({ description: '', attributes: dict(identity.attributes.map(({ name }) => [name, attributes[name]])) }));

function isEmpty(values: Attributes): boolean {
  return Object.values(values).every((value) => value === null);
}
