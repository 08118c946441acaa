import { TerraformMetaArguments } from 'cdktf';
import { Command, CommandOptions } from './command';

/** The command for each event in an object's lifecycle. */
export interface LifecycleCommands {
  /**
   * The command that creates the object. It receives the desired value on standard input.
   * @default - `onUpdate` also creates the object
   */
  readonly onCreate?: Command;

  /**
   * The command that prints the object's real value, so that drift can be detected. It runs in every plan. If the object does not exist,
   * the command exits with one of `goneExitCodes` (by default, 44).
   * @default - no drift detection
   */
  readonly onRead?: Command;

  /**
   * The command that changes the object or repairs its drift. It receives the new desired value on standard input.
   * @default - if `onCreate` is set, a change replaces the object; drift only causes a warning
   */
  readonly onUpdate?: Command;

  /**
   * The command that deletes the object. It receives the last applied value on standard input.
   * @default - the object is removed from state, but is not deleted
   */
  readonly onDelete?: Command;

  /**
   * A command that checks whether the object is ready. After create and update, it runs repeatedly until it exits with 0.
   * @default - the object is ready as soon as create or update has finished
   */
  readonly isReady?: Command;

  /**
   * A command that checks the desired value during the plan. It prints nothing if the value is valid, and otherwise `[{ "path": ...,
   * "message": ... }]`. `StatefulMap` and `StatefulString` do not support it.
   * @default - only the schema, if there is one, checks the value
   */
  readonly onValidate?: Command;

  /**
   * A command that reads a value on standard input and prints its canonical form. The desired and real values both pass through it before
   * they are compared. `StatefulMap` and `StatefulString` do not support it.
   * @default - values are compared as they are
   */
  readonly onNormalize?: Command;

  /**
   * A command that converts state from an earlier `x-version` of the schema to the current version. It prints `{ "desired": ..., "outputs":
   * ... }`. Only a `ResourceType` supports it.
   * @default - stored properties are matched to the new schema by name
   */
  readonly onUpgrade?: Command;

  /**
   * A command that prints a list of all objects, each with its `id`. It receives a filter on standard input. Only a `ResourceType` supports
   * it.
   * @default - objects cannot be listed
   */
  readonly onList?: Command;
}

/** The properties that `StatefulMap`, `StatefulString` and `StatefulObject` have in common. */
export interface StatefulProps extends LifecycleCommands, CommandOptions, TerraformMetaArguments {
  /**
   * The paths in `desired` at which a change replaces the object, unless the real object already has the new value.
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
   * The name of a lock. Operations that use the same lock run one at a time on each machine.
   * @default - no lock
   */
  readonly lockName?: string;

  /**
   * Whether to run read repeatedly after delete, until it reports that the object is gone.
   * @default false
   */
  readonly waitUntilGone?: boolean;

  /**
   * Whether to run read before the first create, and take over an object that exists already. It is updated where it differs, and this
   * resource manages it from then on, which includes deleting it.
   * @default false
   */
  readonly adoptExisting?: boolean;

  /**
   * Whether to hide the object's values in plans and messages. They are still stored in state.
   * @default false
   */
  readonly sensitive?: boolean;
}
