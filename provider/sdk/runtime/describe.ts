import { checkProvider, nameOfProvider } from './definition';
import { providerOf } from './provider';
import { ProviderDefinition } from '../provider';
import { mapValues } from '../../core/json';
import { ProviderFunction } from '../../protocol/provider';
import { Schema } from '../../protocol/schema';

/** The schemas are under their full names, such as `notes_note`. */
type Schemas = Readonly<Record<string, Schema>>;

export interface ProviderDescription {
  readonly source: string;
  readonly name: string;
  readonly version: string;
  /** The schema of the provider block. */
  readonly provider: Schema;
  readonly resources: Schemas;
  readonly dataSources: Schemas;
  readonly listResources: Schemas;
  readonly ephemeralResources: Schemas;
  readonly actions: Schemas;
  readonly functions: Readonly<Record<string, Omit<ProviderFunction, 'call'>>>;
}

/** Checks a definition, and runs none of its code. */
export function describeProvider(definition: ProviderDefinition): ProviderDescription {
  const { source, version } = checkProvider(definition);
  const provider = providerOf(definition);
  const schemas = (table: Readonly<Record<string, { schema: Schema }>> = {}): Schemas => mapValues(table, ({ schema }) => schema);
  return {
    source,
    name: nameOfProvider(definition),
    version,
    provider: provider.schema,
    resources: schemas(provider.resources),
    dataSources: schemas(provider.dataSources),
    listResources: schemas(provider.listResources),
    ephemeralResources: schemas(provider.ephemeralResources),
    actions: schemas(provider.actions),
    functions: mapValues(provider.functions ?? {}, ({ call: _call, ...rest }) => rest),
  };
}
