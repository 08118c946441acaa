import { Attributes } from './value';
import { JsonObject, Path } from '../core/json';

/* The requests and results of a resource's methods. Each is an object, so that a field can be added without changing any method. */

export interface WithPrivateState {
  /**
   * Text that Terraform stores beside the attributes, and never shows. It is empty for the delete of a tainted resource, and an upgrade
   * never receives it. The delete of a replacement receives the private state from the plan of the create.
   */
  readonly privateState?: string;
}

export interface ConfigRequest {
  readonly config: Attributes;
}

export interface StateResult<State = Attributes> extends WithPrivateState {
  /** Where the type allows null, null means that the object does not exist. */
  readonly state: State;
}

export interface UpgradeRequest {
  readonly stored: JsonObject;
  readonly version: number;
}

export interface UpgradeResult {
  readonly stored: JsonObject;
}

export interface MoveRequest extends UpgradeRequest, WithPrivateState {
  readonly providerAddress: string;
  readonly typeName: string;
}

export interface ReadRequest extends WithPrivateState {
  readonly state: Attributes;
}

export interface PlanRequest extends WithPrivateState {
  /** Null for a create, which includes the second half of a replacement. */
  readonly prior: Attributes | null;
  /** Under `ignore_changes`, it holds values from `prior`. */
  readonly config: Attributes;
}

export interface PlanResult extends WithPrivateState {
  readonly planned: Attributes;
  /** The attributes that force a replacement. Terraform ignores one that shows no change. */
  readonly replace?: readonly Path[];
  /** Terraform hands it to `update`. It never reaches state. */
  readonly plannedAction?: string;
}

export interface CreateRequest {
  readonly planned: Attributes;
  /** The configuration as it was written: with write-only values, and without the effect of `ignore_changes`. */
  readonly config: Attributes;
}

export interface UpdateRequest extends CreateRequest, WithPrivateState {
  readonly prior: Attributes;
  /** Empty if the plan gave none. */
  readonly plannedAction: string;
}

export interface DeleteRequest extends WithPrivateState {
  readonly prior: Attributes;
}

export interface ImportRequest {
  readonly id: string;
  /** Set for an import by `identity`, as in the blocks that `terraform query` writes. `id` is then the identity's, or empty. */
  readonly identity?: Attributes;
}

export interface ListResult {
  /** Each state has the attributes of the managed resource, with `id`. */
  readonly results: readonly { readonly displayName: string; readonly state: Attributes }[];
}
