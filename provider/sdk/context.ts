/** What `configure` and every method can tell the user, or keep from the user. */
export interface Reporter {
  /** Logs a message. It takes the same arguments as `console.log`. */
  log(...values: unknown[]): void;
  /** Shows a warning. Its first line is the summary. `path` is the property that it is about, such as `disks[0].zone`. */
  warn(message: string, path?: string | readonly (string | number)[]): void;
  /** Redacts this value from logs, warnings and errors from now on, and keeps it out of state. */
  addSecret(value: string | undefined): void;
}

/** The argument that each method of a data source, an ephemeral resource or an action receives. */
export interface MethodContext<Desired, Client> extends Reporter {
  /** The arguments of the Terraform block, with their defaults filled in. */
  readonly desired: Desired;
  /** The result of the provider's `configure`. */
  readonly client: Client;
  /** Is aborted when the time limit passes or the user presses Ctrl-C. */
  readonly signal: AbortSignal;
}

export interface MethodSettings {
  /** The description in the provider's schema. Default: the description in `schema`. */
  readonly description?: string;
  /** The time limit for each call of a method, in seconds, unless the `timeouts` block sets one. Default: 1200. */
  readonly timeoutSeconds?: number;
}

/** A definition is written before its provider, so nothing can infer the type of its client. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type AnyClient = any;

export interface TakesClient<Client> {
  /** This is never set. It makes the compiler check that the provider's client has the type that the methods expect. */
  readonly takesClient?: (client: Client) => void;
}

export type Awaitable<T> = T | PromiseLike<T>;
