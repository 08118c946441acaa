import { Learned } from './learned';
import { Triggers } from './triggers';
import type { Withheld } from './withheld';
import { Json, JsonObject, record } from '../core/json';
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
  /** It was imported or adopted, so it keeps the properties that no apply has set. The origin `imported` implies this. */
  readonly wasImported?: boolean;
  /** With `id-only`: the ID comes from a `null_resource`, whose state shows that the object was made. */
  readonly wasMoved?: boolean;
  /** The value of the last create or update that succeeded. */
  readonly applied: Json;
  /** `applied`, with the drift that the last refresh found. */
  readonly observed: Json;
  /** The outputs that create and update reported. */
  readonly reported: JsonObject;
  /** `reported`, overlaid by the last read. */
  readonly outputs: JsonObject;
  /** The last update failed, so the object may be anywhere between two values. */
  readonly updateFailed?: boolean;
  /** Read has not found the object since its last create or update. Until it does, "gone" may only mean that read is wrong. */
  readonly isUnconfirmed?: boolean;
  /** The harmless changes that the server was seen to make to `applied`. */
  readonly learned?: Learned;
  /** The triggers as they were just before the last create or update that succeeded. */
  readonly triggers?: Triggers;
  /** Which outputs are left out of `outputs`, and why. */
  readonly withheld?: Withheld;
}

export function newRecord(id: string, origin: Origin, applied: Json, reported: JsonObject = record()): ObjectRecord {
  return { id, origin, applied, observed: applied, reported, outputs: reported };
}

/** The IDs that a codec keeps in `memo`. The `id` attribute is not enough: Terraform normalises it, and an update cannot change it. */
export interface StoredIds {
  readonly id?: string;
  readonly pendingId?: string;
}

export function encodeIds({ id, pendingId, idIsDamaged }: ObjectRecord, attribute: unknown): StoredIds {
  // An ID that really contains "(secret)" gets a copy too, which is how `decodeIds` tells it from a damaged one.
  const needsCopy = id !== attribute || /[^ -~]/.test(id) || (id.includes(REDACTED) && !idIsDamaged);
  return { ...needsCopy && { id }, ...pendingId !== undefined && { pendingId } };
}

export function decodeIds({ id, pendingId }: StoredIds, attribute: unknown): Pick<ObjectRecord, 'id' | 'pendingId' | 'idIsDamaged'> {
  return { id: id ?? String(attribute), pendingId, idIsDamaged: id === undefined && String(attribute).includes(REDACTED) };
}

/** Whether the ID is a UUID that the provider chose because create reported none. */
export function hasGeneratedId({ id, reported }: ObjectRecord): boolean {
  return reported.id !== id && /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(id);
}
