import type { AnyClient, Awaitable, MethodContext, MethodSettings, TakesClient } from './context';
import { mark } from './marker';
import type { DesiredOf, OutputsOf, Schema } from './schema-types';

export interface DataSourceOptions<S extends Schema, Desired, Outputs, Client> extends MethodSettings {
  /** The schema of the data source. Its read-only properties are the results, and its other properties are the arguments. */
  readonly schema: S;
  /** How many times to retry a failed read. Default: 0. */
  readonly retries?: number;
  /** Returns the results, or `null` if there is no such object. */
  read(context: MethodContext<Desired, Client>): Awaitable<Outputs | null | undefined>;
}

export type DataSourceDefinition<Client = AnyClient> = DataSourceOptions<Schema, unknown, unknown, unknown> & TakesClient<Client>;

type Inferred<S extends Schema, Client> = DataSourceOptions<S, NoInfer<DesiredOf<S>>, NoInfer<OutputsOf<S>>, Client>;

/** Defines a data source. Add the result to `dataSources` in `defineProvider`. */
export function defineDataSource<const S extends Schema, Client = AnyClient>(options: Inferred<S, Client>): DataSourceDefinition<Client> {
  return mark(options, 'dataSource');
}

/** Returns a version of `defineDataSource` in which `client` has the given type. */
defineDataSource.withClient = <Client>(): (<const S extends Schema>(options: Inferred<S, Client>) => DataSourceDefinition<Client>) =>
  defineDataSource;
