import { TerraformMetaArguments } from 'cdktf';
import { Command, CommandOptions } from './command';

/** A command for each event of an object's life. */
export interface LifecycleCommands {
  /**
   * Creates the object. It gets the desired value on standard input.
   * @default - `onUpdate` creates
   */
  readonly onCreate?: Command;

  /**
   * Prints the real value, or exits with a gone exit code. It runs in every plan.
   * @default - no drift detection
   */
  readonly onRead?: Command;

  /**
   * Changes or repairs the object. It gets the new desired value on standard input.
   * @default - with `onCreate`, a change replaces the object; drift is a warning
   */
  readonly onUpdate?: Command;

  /**
   * Deletes the object. It gets the last applied value on standard input.
   * @default - the object is left behind
   */
  readonly onDelete?: Command;

  /**
   * Is polled after create and update until it exits with 0, for an object that finishes later.
   * @default - the object is ready when the command has exited
   */
  readonly isReady?: Command;

  /**
   * Checks the desired value in the plan, and prints nothing or `[{ "path": ..., "message": ... }]`. Not for a map or string.
   * @default - only the schema checks it
   */
  readonly onValidate?: Command;

  /**
   * Prints the canonical form of the value on standard input, for comparison. Not for a map or string.
   * @default - values are compared as they are
   */
  readonly onNormalize?: Command;

  /**
   * Prints `{ "desired": ..., "outputs": ... }` from state as the schema's `x-version` has them. Only for a `ResourceType`.
   * @default - state is converted by the names of its properties
   */
  readonly onUpgrade?: Command;

  /**
   * Prints a list of all objects, each with its `id`. It gets a filter on standard input. Only for a `ResourceType`.
   * @default - objects cannot be listed
   */
  readonly onList?: Command;
}

/** What the constructs that manage an object have in common. */
export interface StatefulProps extends LifecycleCommands, CommandOptions, TerraformMetaArguments {
  /**
   * The paths in `desired` whose change replaces the object, unless the real object already has the new value.
   *
   * List whatever identifies the object. A path is written like `a.b`, `a[0].b`, `a[*].b` or `a["b.c"]`.
   * @default - every change is an update
   */
  readonly replaceOn?: string[];

  /**
   * The paths that drift detection ignores, written as in `replaceOn`.
   * @default - none
   */
  readonly ignoreDrift?: string[];

  /**
   * Operations that share this name run one at a time on a machine.
   * @default - no lock
   */
  readonly lockName?: string;

  /**
   * After delete, polls read until it says gone.
   * @default false
   */
  readonly waitUntilGone?: boolean;

  /**
   * Hides the values in plans and messages. They are still in state.
   * @default false
   */
  readonly sensitive?: boolean;
}
