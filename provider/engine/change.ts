import { ObjectRecord } from './record';
import { Json, JsonObject } from '../core/json';

/** What a create or an update is to bring about. */
export interface Change {
  readonly desired: Json;
  /** Secret keys of `desired` that state does not hold. */
  readonly writeOnly?: JsonObject;
  /** `desired` without the schema's defaults. An adopted object is updated to this value, since defaults apply only to new objects. */
  readonly withoutDefaults?: Json;
  /** What the plan of an update has compared `desired` with, if that is more than the record's `observed`. */
  readonly observed?: Json;
}

/** Updates an object. After a failure it reports the error, and gives the record with `updateFailed`. */
export type Updater = (prior: ObjectRecord, change: Change) => Promise<ObjectRecord>;

/** The object that a create has made or adopted. */
export interface Outcome {
  readonly record: ObjectRecord;
  readonly reportedId: boolean;
  /** The object was adopted, so its record lacks the outputs that its original create reported. */
  readonly wasFound?: boolean;
  /** The error has been reported, and Terraform is to taint the object. */
  readonly failed: boolean;
}
