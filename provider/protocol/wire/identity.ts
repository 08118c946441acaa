import { pack, Packed, unpackOrNull } from './object';
import { encodeType } from './type';
import { Resource } from '../provider';
import { Schema } from '../schema';
import { Attributes } from '../value';

/* A resource's identity repeats its `id`. It is never read back, so state without one, or with an outdated one, needs no upgrade. */

const ID = { type: 'string', description: 'The object\'s ID.' } as const;
const IDENTITY: Schema = { description: '', attributes: { id: ID } };

export interface PackedIdentity {
  readonly identityData?: Packed;
}

export const IDENTITY_SCHEMA = {
  identityAttributes: [{ name: 'id', type: encodeType(ID.type), requiredForImport: true, description: ID.description }],
};

/** There is none while the ID is unknown. */
export function packIdentity({ hasIdentity }: Resource, state: Attributes | null): PackedIdentity | undefined {
  return hasIdentity && typeof state?.id === 'string' ? { identityData: pack({ id: state.id }, IDENTITY) } : undefined;
}

export function idInIdentity(identity: PackedIdentity | undefined): string | undefined {
  const id = unpackOrNull(identity?.identityData, IDENTITY)?.id;
  return typeof id === 'string' ? id : undefined;
}
