import { Lifecycle } from '../engine/lifecycle';
import { ObjectRecord } from '../engine/record';
import { Call } from '../protocol/provider';
import { Attributes } from '../protocol/value';

/** Keeps the outputs that must not be stored whole from the resources that depend on an object. */
export interface OutputGuard {
  /** Gives the record that state may hold, after `lifecycle` has run. `before` is the record that state had. */
  screen(object: ObjectRecord, before: ObjectRecord | undefined, lifecycle: Lifecycle, call: Call): ObjectRecord | Promise<ObjectRecord>;
  /** Reports an error if dependants must not run with this state. `step` is what has produced it. */
  check(state: Attributes, step: 'create' | 'update' | 'plan', call: Call): void;
}

/** For an error that is reported after the step has succeeded. */
export const OUTCOMES = {
  create: 'The object was created and is in state, but Terraform has tainted it. To keep it, run `terraform untaint` with its address.',
  update: 'The change was made, and is in state.',
  plan: 'Nothing was changed. To destroy the object as it is, add -refresh=false.',
};
