import type { ActionDefinition } from './action';
import type { DataSourceDefinition } from './data-source';
import type { EphemeralResourceDefinition } from './ephemeral-resource';
import type { FunctionDefinition } from './function';
import { mark } from './marker';
import type { AnyClient, ResourceDefinition } from './resource';
import type { Schema, ValueOf } from './schema-types';

export interface ConfigureContext {
  /** Fires when the provider is about to end. */
  readonly signal: AbortSignal;
  /** Takes what `console.log` takes. */
  log(...values: unknown[]): void;
}

export interface ProviderOptions<S extends Schema, Config, Client> {
  /** The address that `required_providers` names, such as `example.com/acme/notes`. Its last part is the prefix of every type. */
  readonly source: string;
  /** A semantic version, such as `1.2.0`. */
  readonly version: string;
  readonly description?: string;
  /** The arguments of the provider block. */
  readonly config?: S;
  /** Runs once, when a method first needs `client`, which is its result. Without it, `client` is the configuration. */
  configure?(config: Config, context: ConfigureContext): Client | Promise<Client>;
  /** Runs when Terraform is done with the provider, if `configure` has succeeded. */
  close?(client: NoInfer<Client>): unknown;
  /** The key `note` of the provider `notes` gives the type `notes_note`. */
  readonly resources?: Readonly<Record<string, ResourceDefinition<NoInfer<Client>>>>;
  /** One that has the key of a resource takes the place of that resource's own data source. */
  readonly dataSources?: Readonly<Record<string, DataSourceDefinition<NoInfer<Client>>>>;
  readonly ephemeralResources?: Readonly<Record<string, EphemeralResourceDefinition<NoInfer<Client>>>>;
  readonly actions?: Readonly<Record<string, ActionDefinition<NoInfer<Client>>>>;
  /** The key `slug` of the provider `notes` gives `provider::notes::slug`. */
  readonly functions?: Readonly<Record<string, FunctionDefinition>>;
}

export type ProviderDefinition = ProviderOptions<Schema, unknown, AnyClient>;

/** Its result is the default export of the file that `cdktf-stateful build` is given. */
export function defineProvider<const S extends Schema, Client = AnyClient>(
  options: ProviderOptions<S, ValueOf<S>, Client>,
): ProviderDefinition {
  return mark(options, 'provider');
}
