/* Types for the authors of handler modules: `import type { HandlerModule } from 'cdktf-stateful/handler'`. */

export interface HandlerContext<Desired = Record<string, unknown>, Outputs = Record<string, unknown>> {
  /** The object's ID. It is absent in create. */
  readonly id?: string;
  /**
   * In create and update, the value that the object should have. In read and delete, the last applied value. An integer beyond 2^53 is a
   * `bigint`.
   */
  readonly desired: Desired;
  /** In update: the last applied value. */
  readonly previous?: Desired;
  /** The outputs that earlier calls reported for the object. */
  readonly outputs: Partial<Outputs>;
  /** In create: a UUID that stays the same when the create is repeated, after a failed attempt or a kill. */
  readonly idempotencyKey?: string;
  /** The environment variables that are set on the provider, the object and the handler. */
  readonly environment: Readonly<Record<string, string>>;
  /** The values of the secrets, by name. */
  readonly secrets: Readonly<Record<string, string>>;
  /**
   * Is aborted when the time limit passes or the user presses Ctrl-C. If the method is still running 5 seconds later, its process is killed
   * as soon as the process's other calls have ended.
   */
  readonly signal: AbortSignal;
  /** Logs a message. It takes the same arguments as `console.log`. */
  log(...values: unknown[]): void;
}

/** The context of an object that exists. */
export type ObjectContext<Desired, Outputs> = HandlerContext<Desired, Outputs> & { readonly id: string };

export type UpgradeContext = ObjectContext<Record<string, unknown>, Record<string, unknown>> & { readonly version: number };

export type ListContext<Desired> = Omit<HandlerContext, 'id' | 'desired' | 'previous' | 'outputs'> & { readonly filter: Partial<Desired> };

export type NormalizeContext<Value> = Omit<HandlerContext, 'id' | 'desired' | 'previous' | 'outputs'> & { readonly value: Value };

export interface ValidationFault {
  /** Where the error is, such as `disks[0].zone` or `['disks', 0, 'zone']`. Leave it out for an error in the value as a whole. */
  readonly path?: string | readonly (string | number)[];
  readonly message: string;
}

type Awaitable<T> = T | Promise<T>;

/** The default export of a handler module. Leaving out a method has the same effect as leaving out the command for that event. */
export interface HandlerModule<Desired = Record<string, unknown>, Outputs = Record<string, unknown>> {
  /**
   * Creates the object, and may return outputs. The output `id` becomes the object's ID. If create fails after it has made the object,
   * throw an error that has `outputs: { id }`, so that Terraform tracks the object.
   */
  create?(context: HandlerContext<Desired, Outputs>): Awaitable<Partial<Outputs> | null | void>;
  /** Returns the object's real value, or `null` if the object does not exist. */
  read?(context: ObjectContext<Desired, Outputs>): Awaitable<object | null>;
  /**
   * Changes the object, and may return outputs. To remove outputs, list their paths in `$clear`. If the module has no `create`, this method
   * also creates the object, and then receives no `id`.
   */
  update?(context: ObjectContext<Desired, Outputs>): Awaitable<Partial<Outputs> | (Partial<Outputs> & { $clear: string[] }) | null | void>;
  /** Deletes the object. */
  delete?(context: ObjectContext<Desired, Outputs>): Awaitable<unknown>;
  /** Checks whether the object is ready. After create and update, it is called repeatedly until it returns `true`. */
  isReady?(context: ObjectContext<Desired, Outputs>): Awaitable<boolean>;
  /** Checks `desired` during the plan, once its value is known. Returns the errors, or nothing if the value is valid. */
  validate?(context: HandlerContext<Desired, Outputs>): Awaitable<readonly ValidationFault[] | null | void>;
  /** Returns the canonical form of `value`. The desired and real values both pass through it before they are compared. */
  normalize?(context: NormalizeContext<Desired>): Awaitable<object>;
  /**
   * For a resource type only. Converts `desired` and `outputs` from the stored `version` to the schema's current `x-version`. It returns
   * `id` if the ID has a new form.
   */
  upgrade?(context: UpgradeContext): Awaitable<{ id?: string | number | bigint; desired: Desired; outputs?: Partial<Outputs> }>;
  /**
   * For a resource type only. Returns all objects in the form that read uses, each with its `id`. It may leave out objects that do not
   * match `filter`.
   */
  list?(context: ListContext<Desired>): Awaitable<readonly (object & { id: string | number | bigint })[]>;
}
