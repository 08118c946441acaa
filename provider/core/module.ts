/* Types for the authors of handler modules: `import type { HandlerModule } from 'cdktf-stateful/handler'`. */

export interface HandlerContext<Desired = Record<string, unknown>, Outputs = Record<string, unknown>> {
  /** Absent in create. */
  readonly id?: string;
  /** The value to create or update to; in read and delete, the last applied one. An integer beyond 2^53 is a `bigint`. */
  readonly desired: Desired;
  /** In update: the last applied value. */
  readonly previous?: Desired;
  readonly outputs: Partial<Outputs>;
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
}
