import { isJsonObject, Json, record } from './contract/json';
import { PROVIDER_NAME } from './contract/mirror';
import { closeWorkers } from './handlers/worker/pool';
import { prefixed, providerName } from './name';
import { Provider, Resource } from './protocol/provider';
import { ClassicResource } from './resources/classic/resource';
import { knownJson } from './resources/common/configured';
import { ObjectResource } from './resources/object/resource';
import { QueryDataSource } from './resources/query';
import { RECEIPT } from './resources/receipt';
import { UniverseConfiguration, UniverseResource } from './resources/universe/resource';
import { SCRIPT_ATTRIBUTES } from './resources/universe/schema';
import { checkIdKey } from './resources/universe/script';
import { universeTypeNames } from './resources/universe/types';

function strings(value: Json): Record<string, string> {
  const entries = Object.entries(isJsonObject(value) ? value : {});
  return record(entries.filter((entry): entry is [string, string] => typeof entry[1] === 'string'));
}

/** The provider's configuration, and the table of its types. */
export function statefulProvider(): Provider {
  const configuration: UniverseConfiguration = { settings: {}, arguments: {} };
  const name = providerName();
  const universeTypes = name === PROVIDER_NAME ? [] : universeTypeNames(name);
  return {
    schema: {
      description: 'Puts anything under Terraform, with your own commands.',
      attributes: {
        environment: { type: ['map', 'string'], optional: true, description: 'Variables for every command that this provider runs.' },
        secrets: {
          type: ['map', 'string'],
          optional: true,
          sensitive: true,
          description: 'Values that a command\'s `secrets` can name with `{ provider = NAME }`. They never reach state.',
        },
        ...universeTypes.length > 0 ? SCRIPT_ATTRIBUTES : {},
      },
    },
    resources: {
      ...prefixed<Resource>({
        map: new ClassicResource('stateful_map', configuration),
        string: new ClassicResource('stateful_string', configuration),
        receipt: RECEIPT,
        object: new ObjectResource(configuration),
      }),
      ...record(universeTypes.map((type) => [type, new UniverseResource(type, configuration)])),
    },
    dataSources: prefixed({
      query: new QueryDataSource(configuration),
    }),
    validate: checkIdKey,
    configure(config) {
      configuration.arguments = config;
      const { environment, secrets } = knownJson(config);
      configuration.settings = { environment: strings(environment), secrets: strings(secrets) };
    },
    close: closeWorkers,
  };
}
