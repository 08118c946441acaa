/** What a method of a data source, an ephemeral resource or an action gets. */
export interface MethodContext<Desired, Client> {
  /** The arguments of the block, with their defaults. */
  readonly desired: Desired;
  /** The result of the provider's `configure`. */
  readonly client: Client;
  /** Fires on a time-out or Ctrl-C. */
  readonly signal: AbortSignal;
  /** Takes what `console.log` takes. */
  log(...values: unknown[]): void;
}

export interface MethodSettings {
  /** Default: the schema's. */
  readonly description?: string;
  /** The time allowed for each call of a method, unless the `timeouts` block gives one. Default: 1200. */
  readonly timeoutSeconds?: number;
}

export interface TakesClient<Client> {
  /** It is never set. It has the compiler check that the provider gives the client that the methods take. */
  readonly takesClient?: (client: Client) => void;
}

export type Awaitable<T> = T | PromiseLike<T>;
