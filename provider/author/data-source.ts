import type { Awaitable, MethodContext, MethodSettings, TakesClient } from './context';
import { mark } from './marker';
import type { AnyClient } from './resource';
import type { DesiredOf, OutputsOf, Schema } from './schema-types';

export interface DataSourceOptions<S extends Schema, Desired, Outputs, Client> extends MethodSettings {
  /** Its read-only properties are the results, and the others are the arguments. */
  readonly schema: S;
  /** Further attempts after a failure. Default: 0. */
  readonly retries?: number;
  /** Gives the results, or `null` if there is no such object. */
  read(context: MethodContext<Desired, Client>): Awaitable<Outputs | null | undefined>;
}

export type DataSourceDefinition<Client = AnyClient> = DataSourceOptions<Schema, unknown, unknown, unknown> & TakesClient<Client>;

type Inferred<S extends Schema, Client> = DataSourceOptions<S, NoInfer<DesiredOf<S>>, NoInfer<OutputsOf<S>>, Client>;

/** A data source, for the `dataSources` of `defineProvider`. */
export function defineDataSource<const S extends Schema, Client = AnyClient>(options: Inferred<S, Client>): DataSourceDefinition<Client> {
  return mark(options, 'dataSource');
}

/** Gives a `defineDataSource` whose method gets a `client` of this type. */
defineDataSource.withClient = <Client>(): (<const S extends Schema>(options: Inferred<S, Client>) => DataSourceDefinition<Client>) =>
  defineDataSource;
