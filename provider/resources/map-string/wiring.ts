import { DataSource } from '../../protocol/provider';
import { ProviderContext } from '../runner';

/** The query of `data.external` is stored in state, so it cannot carry the provider's `environment` to the helper. */
export function providerReads({ settings: { environment = {} }, hasUnknownEnvironment }: ProviderContext): boolean {
  return hasUnknownEnvironment === true || Object.keys(environment).length > 0;
}

/** `data.stateful_wiring` says who runs the reads of a provider's maps and strings. Under a mocked provider, nobody does. */
export function wiringDataSource(context: ProviderContext): DataSource {
  return {
    schema: {
      description: 'Internal to the CDKTF constructs: says which program runs the reads of maps and strings.',
      attributes: { reader: { type: 'string', computed: true, description: '`helper` or `provider`.' } },
    },
    validate: () => undefined,
    read: async () => ({ state: { reader: providerReads(context) ? 'provider' : 'helper' } }),
  };
}
