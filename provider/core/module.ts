/* Types for the authors of handler modules: `import type { HandlerModule } from 'cdktf-stateful/handler'`. */

export interface HandlerContext<Desired = Record<string, unknown>, Outputs = Record<string, unknown>> {
  /** Absent in create. */
  readonly id?: string;
  /** The value to create or update to; in read and delete, the last applied one. An integer beyond 2^53 is a `bigint`. */
  readonly desired: Desired;
  /** In update: the last applied value. */
  readonly previous?: Desired;
  readonly outputs: Partial<Outputs>;
  /** In create: a UUID that stays the same when the create is repeated, after a failed attempt or a kill. */
  readonly idempotencyKey?: string;
  /** The variables that the provider, the object and the handler set. */
  readonly environment: Readonly<Record<string, string>>;
  readonly secrets: Readonly<Record<string, string>>;
  /** Fires on a time-out or Ctrl-C. If the method has not settled 5 seconds later, its process is killed once its other calls end. */
  readonly signal: AbortSignal;
  /** Takes what `console.log` takes. */
  log(...values: unknown[]): void;
}

/** The context of an object that exists. */
export type ObjectContext<Desired, Outputs> = HandlerContext<Desired, Outputs> & { readonly id: string };

export type UpgradeContext = ObjectContext<Record<string, unknown>, Record<string, unknown>> & { readonly version: number };

export type ListContext<Desired> = Omit<HandlerContext, 'id' | 'desired' | 'previous' | 'outputs'> & { readonly filter: Partial<Desired> };

export type NormalizeContext<Value> = Omit<HandlerContext, 'id' | 'desired' | 'previous' | 'outputs'> & { readonly value: Value };

export interface ValidationFault {
  /** Such as `disks[0].zone` or `['disks', 0, 'zone']`. Leave it out for a fault of the whole value. */
  readonly path?: string | readonly (string | number)[];
  readonly message: string;
}

type Awaitable<T> = T | Promise<T>;

/** The default export of a handler module. A method that is left out means what a command that is left out means. */
export interface HandlerModule<Desired = Record<string, unknown>, Outputs = Record<string, unknown>> {
  /** May give outputs, whose `id` becomes the ID. To have a half-made object tracked, throw an error with `outputs: { id }`. */
  create?(context: HandlerContext<Desired, Outputs>): Awaitable<Partial<Outputs> | null | void>;
  /** Gives the real value, or `null` if the object is gone. */
  read?(context: ObjectContext<Desired, Outputs>): Awaitable<object | null>;
  /** Without `create` it also creates, and then gets no `id`. `$clear` lists the paths of outputs that the object no longer has. */
  update?(context: ObjectContext<Desired, Outputs>): Awaitable<Partial<Outputs> | (Partial<Outputs> & { $clear: string[] }) | null | void>;
  delete?(context: ObjectContext<Desired, Outputs>): Awaitable<unknown>;
  /** Is polled after create and update, until it gives `true`. */
  isReady?(context: ObjectContext<Desired, Outputs>): Awaitable<boolean>;
  /** Runs in the plan, once `desired` is known. Gives nothing, or what is wrong with it. */
  validate?(context: HandlerContext<Desired, Outputs>): Awaitable<readonly ValidationFault[] | null | void>;
  /** Gives the canonical form of `value`. The desired and the real value both pass through it before they are compared. */
  normalize?(context: NormalizeContext<Desired>): Awaitable<object>;
  /** For a type: gets `desired` and `outputs` as they were stored under `version`, and gives them for the schema's `x-version`. */
  upgrade?(context: UpgradeContext): Awaitable<{ desired: Desired; outputs?: Partial<Outputs> }>;
  /** For a type: gives all objects, as read would, each with its `id`. It may leave out those that `filter` does not match. */
  list?(context: ListContext<Desired>): Awaitable<readonly (object & { id: string | number | bigint })[]>;
}
