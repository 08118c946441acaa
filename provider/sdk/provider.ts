import type { ActionDefinition } from './action';
import type { AnyClient, Reporter } from './context';
import type { DataSourceDefinition } from './data-source';
import type { EphemeralResourceDefinition } from './ephemeral-resource';
import type { FunctionDefinition } from './function';
import { mark } from './marker';
import type { ResourceDefinition } from './resource';
import type { Schema, ValueOf } from './schema-types';

export interface ConfigureContext extends Reporter {
  /** Is aborted when the provider is about to exit. */
  readonly signal: AbortSignal;
}

export interface ProviderOptions<S extends Schema, Config, Client> {
  /** The source address for `required_providers`, such as `example.com/acme/notes`. Its last part is the prefix of every type's name. */
  readonly source: string;
  /** A semantic version, such as `1.2.0`. */
  readonly version: string;
  /** The description in the provider's schema. */
  readonly description?: string;
  /** The schema of the provider block's arguments. */
  readonly config?: S;
  /**
   * Returns the `client` that methods receive. It runs once, as soon as the provider block is known. If you leave it out, `client` is
   * the provider's configuration.
   */
  configure?(config: Config, context: ConfigureContext): Client | Promise<Client>;
  /** Releases the client. It runs when Terraform has finished with the provider, if `configure` succeeded. */
  close?(client: NoInfer<Client>): unknown;
  /** The resource types, by name. In the provider `notes`, the key `note` defines the type `notes_note`. */
  readonly resources?: Readonly<Record<string, ResourceDefinition<NoInfer<Client>>>>;
  /** The data sources, by name. A data source that has the same key as a resource replaces that resource's automatic data source. */
  readonly dataSources?: Readonly<Record<string, DataSourceDefinition<NoInfer<Client>>>>;
  /** The ephemeral resources, by name. */
  readonly ephemeralResources?: Readonly<Record<string, EphemeralResourceDefinition<NoInfer<Client>>>>;
  /** The actions, by name. */
  readonly actions?: Readonly<Record<string, ActionDefinition<NoInfer<Client>>>>;
  /** The functions, by name. In the provider `notes`, the key `slug` defines `provider::notes::slug`. */
  readonly functions?: Readonly<Record<string, FunctionDefinition>>;
}

export type ProviderDefinition = ProviderOptions<Schema, unknown, AnyClient>;

/** Defines a Terraform provider. Make the result the default export of the file that you pass to the `build` command. */
export function defineProvider<const S extends Schema, Client = AnyClient>(
  options: ProviderOptions<S, ValueOf<S>, Client>,
): ProviderDefinition {
  return mark(options, 'provider');
}
