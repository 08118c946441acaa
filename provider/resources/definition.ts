import type { Validation } from './handler-validation';
import { OutputGuard } from './output-guard';
import { Recovery } from './recovery';
import { ProviderContext } from './runner';
import { Path } from '../core/json';
import { Settings } from '../settings/settings';
import { Decision, Policy, Wanted } from '../engine/decide';
import { DriftDetector } from '../engine/drift/detector';
import { Identity } from '../engine/ownership/likeness';
import { Change } from '../engine/change';
import { Reconciler } from '../engine/reconciler';
import { ObjectRecord } from '../engine/record';
import { Triggers } from '../engine/triggers';
import { Call, Resource } from '../protocol/provider';
import { Attributes } from '../protocol/value';

/** Converts between the engine's record of an object and a resource type's released state format. */
export interface StateCodec {
  decode(state: Attributes): ObjectRecord;
  /** The state after a refresh. */
  encodeRefreshed(state: Attributes, record: ObjectRecord): Attributes;
  /** The state after a create, an update or a change of the record alone. Known values of `planned` must stay as they are. */
  encodeApplied(planned: Attributes, record: ObjectRecord, prior?: Attributes): Attributes;
  /** The state after a failed update. */
  encodeFailed(prior: Attributes, record: ObjectRecord, planned: Attributes): Attributes;
}

/** The two sides of a plan for an object that is in state. */
export interface Comparison extends Wanted {
  /** The record, in the form in which it is compared with `desired`. */
  readonly record: ObjectRecord;
}

export interface NamedPolicy extends Policy {
  readonly name: string;
  /** For a type that tells an edit from another spelling of the same value. */
  readonly detector?: DriftDetector;
}

export interface ChangeToPlan {
  readonly prior: Attributes;
  readonly config: Attributes;
  readonly comparison: Comparison;
  readonly decision: Decision;
  /** False in the plan that Terraform makes again at apply, which no refresh comes before. */
  readonly hasRefreshed: boolean;
}

export interface Description {
  readonly typeName: string;
  readonly settings: Settings;
  readonly identity: Identity;
  /** The digest that the object's place has in this run; see `engine/place.ts`. */
  readonly place?: string;
}

/** The behaviour that differs between resource types. `Controller` turns it into a Terraform resource. */
export interface Definition extends Pick<Resource, 'schema' | 'legacyTypeSystem' | 'validate' | 'upgrade' | 'import' | 'move'> {
  readonly codec: StateCodec;
  readonly guard?: OutputGuard;
  readonly context: ProviderContext;
  readonly hasIdentity?: boolean;
  readonly generateConfig?: Resource['generateConfig'];
  /** For a type whose objects can be adopted, after a kill or on request. */
  readonly recovery?: Recovery;

  /** The value to apply, and its parts that state must not hold. With `prior`, it leaves out the object's unset properties. */
  changeFor(planned: Attributes, config: Attributes, prior?: Attributes): Change;
  /** Returns the triggers that an apply records. `kept` holds the triggers in state, and is passed when no command will run. */
  triggersFor?(planned: Attributes, kept?: Triggers): Triggers;
  /** For a type that plans some of its outputs as known: adjusts the state after an update so that it agrees with the plan. */
  holdToPlan?(planned: Attributes, state: Attributes, call: Call): Attributes;

  /** Opens the handler with the code and options of a configuration or a plan, for create and update. */
  openConfigured(attributes: Attributes, call: Call, prior?: Attributes): Promise<Reconciler>;
  /** Opens the handler with the code and options of state. `undefined` says that nothing is to be run. */
  openStored(state: Attributes, purpose: 'read' | 'delete', call: Call): Promise<Reconciler | undefined>;
  /** What state, or a plan at apply, says about its object. It starts no handler. */
  describe(attributes: Attributes): Description;
  /** Whether a configuration has other code or options than state. Without `config`, whether it could have. */
  hasOtherCode(state: Attributes, config?: Attributes): boolean;
  /** What the handler's `validate` gets. It is `undefined` while any of that is unknown, or if the handler cannot have the method. */
  validationOf?(config: Attributes): Validation | undefined;
  planCreate(config: Attributes, call: Call): Attributes;
  compare(prior: Attributes, config: Attributes, call: Call): Comparison;
  /**
   * Says which changes replace the object. It may have to start the handler, unless `opened` is given, so it is called only when the value
   * or a trigger changes.
   */
  policy(prior: Attributes, config: Attributes, call: Call, opened?: Reconciler): Promise<NamedPolicy>;
  planChange(change: ChangeToPlan, call: Call): Attributes | Promise<Attributes>;
  /** The attributes that Terraform shows as forcing a replacement. */
  forcingAttributes(paths: readonly Path[], change: ChangeToPlan): string[];
}
