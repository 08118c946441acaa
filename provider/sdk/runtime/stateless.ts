import { BuiltAction } from './action';
import { Connection } from './connection';
import { BuiltDataSource } from './data-source';
import { checking, nameOfProvider } from './definition';
import { BuiltEphemeralResource } from './ephemeral';
import { builtFunction } from './function';
import { ProviderDefinition } from '../provider';
import { dict } from '../../core/json';
import { Provider } from '../../protocol/provider';

type StatelessTypes = Required<Pick<Provider, 'dataSources' | 'ephemeralResources' | 'actions' | 'functions' | 'close'>>;

/** Everything in a definition other than its resources. `close` closes the ephemeral values that are still open. */
export function statelessTypesOf(definition: ProviderDefinition, connection: Connection): StatelessTypes {
  const provider = nameOfProvider(definition);
  function table<D, T>(
    subject: string,
    definitions: Readonly<Record<string, D>> | undefined,
    Type: new (name: string, key: string, definition: D, connection: Connection) => T,
  ): Record<string, T> {
    return dict(Object.entries(definitions ?? {}).map(([key, each]) =>
      [`${provider}_${key}`, checking(`${subject} "${key}"`, () => new Type(`${provider}_${key}`, key, each, connection))]));
  }
  const ephemeralResources = table('ephemeral resource', definition.ephemeralResources, BuiltEphemeralResource);
  return {
    dataSources: table('data source', definition.dataSources, BuiltDataSource),
    ephemeralResources,
    actions: table('action', definition.actions, BuiltAction),
    functions: dict(Object.entries(definition.functions ?? {}).map(([key, each]) =>
      [key, checking(`function "${key}"`, () => builtFunction(`provider::${provider}::${key}`, key, each, connection))])),
    async close(): Promise<void> {
      await Promise.all(Object.values(ephemeralResources).map(({ leases }) => leases.closeAll()));
    },
  };
}
