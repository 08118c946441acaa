import { Learned } from './drift/learned';
import { Triggers } from './triggers';
import { WriteOnlyDigests } from './write-only';
import { dict, idText, Json, JsonObject } from '../core/json';
import { REDACTED } from '../process/redactor';

/**
 * How an object came into state.
 *
 * - `created`: we made it, or have applied its configuration since it was imported.
 * - `imported`: read has described it, and nothing has been applied since.
 * - `id-only`: it was imported, and state has nothing but its ID.
 * - `unproven`: its create did not finish, and nothing shows that it is ours. It is never deleted.
 */
export type Origin = 'created' | 'imported' | 'id-only' | 'unproven';

/** All that the engine knows of one object. Each resource type has a codec between this and its released state format. */
export interface ObjectRecord {
  /** Exactly as it was reported. */
  readonly id: string;
  /** An ID that update has reported, until read shows whether the object has moved to it. */
  readonly pendingId?: string;
  /** An earlier release redacted a part of the ID, so it no longer names the object. */
  readonly idIsDamaged?: boolean;
  readonly origin: Origin;
  /** It was imported or adopted. The origin `imported` implies this. */
  readonly wasImported?: boolean;
  /** It was imported as a typed resource, and owns its attributes. Any other such object keeps the properties that no apply has set. */
  readonly ownsUnset?: boolean;
  /** `applied` comes from an import or from another provider's state, so nothing says which of its values a configuration has set. */
  readonly isInferred?: boolean;
  /** With `id-only`: the ID comes from a `null_resource`, whose state shows that the object was made. */
  readonly wasMoved?: boolean;
  /** The value of the last create or update that succeeded. */
  readonly applied: Json;
  /** `applied`, with the drift that the last refresh found. */
  readonly observed: Json;
  /** The outputs that create and update reported. */
  readonly reported: JsonObject;
  /** `reported`, with the last read merged over it. */
  readonly outputs: JsonObject;
  /** The last update failed, so the object may be anywhere between two values. */
  readonly updateFailed?: boolean;
  /** Read has not found the object since its last create or update. Until it does, "gone" may only mean that read is wrong. */
  readonly isUnconfirmed?: boolean;
  /** Its create found an equal object, which may be that of another instance. */
  readonly tookOver?: boolean;
  /** A delete was refused, because the object may be that of another resource too. */
  readonly mayBeShared?: boolean;
  /** The digest of the object's place at the last apply; see `place.ts`. A built provider keeps none, and earlier releases kept none. */
  readonly place?: string;
  /** The harmless changes that the server was seen to make to `applied`. */
  readonly learned?: Learned;
  /** The triggers as they were just before the last create or update that succeeded. */
  readonly triggers?: Triggers;
  /** Which outputs are left out of `outputs`, and why. */
  readonly withheld?: Withheld;
}

/** What state remembers of an object's withheld outputs, by their top-level keys. A released format. */
export interface Withheld {
  /** The outputs that held a secret. */
  readonly secret?: readonly string[];
  /** The outputs that repeat a sensitive property, and are not sensitive themselves. */
  readonly exposing?: readonly string[];
  /** The outputs that have ever held a write-only value. */
  readonly writeOnly?: readonly string[];
  readonly digests?: WriteOnlyDigests;
  /** The outputs whose real value contains "(secret)". Without this note, such a value was redacted, perhaps by an earlier release. */
  readonly intact?: readonly string[];
}

export function newRecord(id: string, origin: Origin, applied: Json, reported: JsonObject = dict()): ObjectRecord {
  return { id, origin, applied, observed: applied, reported, outputs: reported };
}

/**
 * What every codec keeps in `memo` about which object a resource stands for. The `id` attribute is not enough even for the ID: Terraform
 * normalises it, and an update cannot change it.
 */
export interface StoredIds {
  readonly id?: string;
  readonly pendingId?: string;
  readonly unconfirmed?: boolean;
  readonly tookOver?: boolean;
  readonly shared?: boolean;
  readonly place?: string;
}

export function encodeIds(object: ObjectRecord, attribute: unknown): StoredIds {
  const { id, pendingId, idIsDamaged, isUnconfirmed: unconfirmed, tookOver, mayBeShared: shared, place } = object;
  // An ID that really contains "(secret)" gets a copy too, which is how `decodeIds` tells it from a damaged one.
  const needsCopy = id !== attribute || /[^ -~]/.test(id) || (id.includes(REDACTED) && !idIsDamaged);
  return { id: needsCopy ? id : undefined, pendingId, unconfirmed, tookOver, shared, place };
}

export function decodeIds(stored: StoredIds, attribute: unknown): Pick<ObjectRecord, 'id'> & Partial<ObjectRecord> {
  const { id, pendingId, unconfirmed: isUnconfirmed, tookOver, shared: mayBeShared, place } = stored;
  const idIsDamaged = id === undefined && String(attribute).includes(REDACTED);
  return { id: id ?? String(attribute), pendingId, idIsDamaged, isUnconfirmed, tookOver, mayBeShared, place };
}

/** Whether create or read has given the object's ID. If not, the provider may have chosen it. */
export function hasOwnId({ id, reported, outputs }: ObjectRecord): boolean {
  return idText(reported.id) === id || idText(outputs.id) === id;
}
