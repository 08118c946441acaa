import { Layout } from './layout';
import { OutputGuard } from './output-guard';
import { Recovery } from './recovery';
import { ProviderContext } from './runner';
import { Json, Path } from '../core/json';
import { Change } from '../engine/change';
import { Decision, Policy, Wanted } from '../engine/decide';
import { DriftDetector } from '../engine/drift/detector';
import { Identity } from '../engine/ownership/likeness';
import { Reconciler } from '../engine/reconciler';
import { ObjectRecord } from '../engine/record';
import { Triggers } from '../engine/triggers';
import { GONE } from '../handlers/handler';
import { PlanResult } from '../protocol/messages';
import { Call, Resource } from '../protocol/provider';
import { Attributes } from '../protocol/value';
import { Settings } from '../settings/settings';

type Optional = 'legacyTypeSystem' | 'hasIdentity' | 'hasPrivateState' | 'generateConfig' | 'upgrade' | 'import' | 'move';

/** A kind of resource, which `Controller` serves to Terraform. The optional members are capabilities that only some kinds have. */
export interface Definition extends Pick<Resource, 'schema' | 'validate' | Optional> {
  readonly context: ProviderContext;
  readonly handler: HandlerSource;
  readonly codec: StateCodec;
  readonly planner: Planner;

  /** For a kind whose attributes in Terraform are not quite those that its codec and planner work on. */
  readonly layout?: Layout;
  readonly guard?: OutputGuard;
  readonly review?: PlanReview;
  /** For a kind whose objects can be adopted, after a kill or on request. */
  readonly recovery?: Recovery;
  /** The triggers that an apply records. `kept` holds those in state, and is passed when no command will run. */
  triggersFor?(planned: Attributes, kept?: Triggers): Triggers;
  /** What the handler's `validate` gets. It is `undefined` while any of that is unknown, or if the handler cannot have the method. */
  validationOf?(config: Attributes): Validation | undefined;
  /** What delete is given, if that is not the applied value. */
  valueToDelete?(record: ObjectRecord): Json;
  /** Checks that need known values. They run in each plan. */
  refine?(config: Attributes, call: Call): Promise<void>;
}

/** Where the code and options of a resource come from. */
export interface HandlerSource {
  /** Opens the handler with those of a configuration or a plan, for create and update. */
  openConfigured(attributes: Attributes, call: Call, prior?: Attributes): Promise<Reconciler>;
  /** Opens the handler with those of state. `undefined` says that nothing is to be run. */
  openStored(state: Attributes, purpose: Purpose, call: Call): Promise<Reconciler | undefined>;
  /** What state, or a plan, says about its object. It starts no handler. */
  describe(attributes: Attributes): Description;
  /** Whether a configuration has other code or options than state. Without `config`, whether it could have. */
  hasOtherCode(state: Attributes, config?: Attributes): boolean;
}

/** `read` is any read apart from Terraform's refresh. */
export type Purpose = 'refresh' | 'read' | 'delete';

export interface Description {
  readonly typeName: string;
  readonly settings: Settings;
  readonly identity: Identity;
  /** The digest that the object's place has in this run; see `engine/place.ts`. */
  readonly place?: string;
}

/** Converts between the engine's record of an object and a released state format. */
export interface StateCodec {
  decode(state: Attributes): ObjectRecord;
  encodeRefreshed(state: Attributes, record: ObjectRecord): Attributes;
  /** The state after a create, an update or a change of the record alone. Known values of `planned` must stay as they are. */
  encodeApplied(planned: Attributes, record: ObjectRecord, prior?: Attributes): Attributes;
  /** The state after a failed update. */
  encodeFailed(prior: Attributes, record: ObjectRecord, planned: Attributes): Attributes;
  /** For a kind that plans some of its outputs as known: adjusts the state after an update so that it agrees with the plan. */
  holdToPlan?(planned: Attributes, state: Attributes, call: Call): Attributes;
  readonly wiring?: WiredState;
}

/** For a kind whose reads and writes Terraform may run outside the provider, so that state lags behind its object. */
export interface WiredState {
  /** Brings state up to date with what has run since it was written. It gives `null` if the object was deleted. */
  catchUp(state: Attributes): Attributes | null;
  /** The object is gone, and stays in state so that an update creates it again. */
  encodeGone(state: Attributes): Attributes;
  encodeUndeleted(prior: Attributes, mayBeShared: boolean): Attributes;
  /** The resource is leaving state. */
  forget(prior: Attributes): void;
}

/** What a plan shows. The engine decides what it does. */
export interface Planner {
  /** The value to apply, and its parts that state must not hold. With `prior`, it leaves out the object's unset properties. */
  changeFor(planned: Attributes, config: Attributes, prior?: Attributes): Change;
  planCreate(config: Attributes, call: Call): Attributes;
  compare(prior: Attributes, config: Attributes, call: Call): Comparison | Promise<Comparison>;
  /** Says which changes replace the object. It may start the handler, unless `opened` is given, so it is called only for an edit. */
  policy(prior: Attributes, config: Attributes, call: Call, opened?: Reconciler): Promise<NamedPolicy>;
  /** The planned action is the decision's, unless the result has one. */
  planChange(change: ChangeToPlan, call: Call): PlanResult | Promise<PlanResult>;
}

/** Code that has the last word on a plan. It may refuse it, replace or update the object, and say which outputs are known. */
export interface PlanReview {
  ofCreate(planned: Attributes, config: Attributes, call: Call): Promise<Attributes>;
  /** `planFor` gives the planner's plan for the engine's decision, or for another. */
  ofChange(change: ChangeToPlan, call: Call, planFor: (decision: Decision) => Promise<PlanResult>): Promise<PlanResult>;
  /** Reports the outputs that an apply has left otherwise than planned, and makes them unknown, so that state gets their real values. */
  settle(planned: Attributes, object: ObjectRecord, event: 'create' | 'update', call: Call): Attributes;
}

/** The two sides of a plan for an object that is in state. */
export interface Comparison extends Wanted {
  /** The record, in the form in which it is compared with `desired`. */
  readonly record: ObjectRecord;
  /** What read gave, if state does not hold that. */
  readonly real?: Json | typeof GONE;
}

export interface NamedPolicy extends Policy {
  readonly name: string;
  /** For a kind that tells an edit from another spelling of the same value. */
  readonly detector?: DriftDetector;
}

export interface ChangeToPlan {
  readonly prior: Attributes;
  readonly config: Attributes;
  readonly comparison: Comparison;
  readonly decision: Decision;
  /** False in the plan that Terraform makes again at apply, which no refresh comes before. */
  readonly hasRefreshed: boolean;
  /** The object's place is, or may be, another than at the last apply. */
  readonly isElsewhere: boolean;
}

/** The input for a handler's `validate`. */
export interface Validation {
  readonly change: Change;
  /** Where a part of the desired value is in the configuration, and its name for a message. */
  locate(path: Path): { readonly attribute: Path; readonly name: string };
}
