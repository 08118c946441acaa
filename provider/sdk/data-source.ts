import type { AnyClient, Awaitable, MethodContext, MethodSettings, TakesClient } from './context';
import { mark } from './marker';
import type { Checked } from './results';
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

type Result<S> = OutputsOf<S> | null | undefined;

type Inferred<S extends Schema, Client, Read> = Omit<DataSourceOptions<S, unknown, unknown, unknown>, 'read'> & {
  /** Returns the results, or `null` if there is no such object. */
  readonly read: Checked<MethodContext<NoInfer<DesiredOf<S>>, Client>, Read, OutputsOf<S>>;
};

type Define<Client> =
  <const S extends Schema, const Read extends Result<S> = Result<S>>(options: Inferred<S, Client, Read>) => DataSourceDefinition<Client>;

/** Defines a data source. Add the result to `dataSources` in `defineProvider`. */
export function defineDataSource<const S extends Schema, Client = AnyClient, const Read extends Result<S> = Result<S>>(
  options: Inferred<S, Client, Read>,
): DataSourceDefinition<Client> {
  return mark(options, 'dataSource');
}

/** Returns a version of `defineDataSource` in which `client` has the given type. */
defineDataSource.withClient = <Client>(): Define<Client> => defineDataSource;
