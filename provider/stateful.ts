import { isJsonObject, Json, record } from './contract/json';
import { closeWorkers } from './handlers/worker/pool';
import { Provider } from './protocol/provider';
import { ClassicResource } from './resources/classic/resource';
import { knownJson } from './resources/common/configured';
import { Configuration } from './resources/common/runner';
import { ObjectResource } from './resources/object/resource';
import { QueryDataSource } from './resources/query';
import { RECEIPT } from './resources/receipt';

function strings(value: Json): Record<string, string> {
  const entries = Object.entries(isJsonObject(value) ? value : {});
  return record(entries.filter((entry): entry is [string, string] => typeof entry[1] === 'string'));
}

/** The provider's configuration, and the table of its types. */
export function statefulProvider(): Provider {
  const configuration: Configuration = { settings: {} };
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
      },
    },
    resources: {
      stateful_map: new ClassicResource('stateful_map', configuration),
      stateful_string: new ClassicResource('stateful_string', configuration),
      stateful_receipt: RECEIPT,
      stateful_object: new ObjectResource(configuration),
    },
    dataSources: {
      stateful_query: new QueryDataSource(configuration),
    },
    validate: () => undefined,
    configure(config) {
      const { environment, secrets } = knownJson(config);
      configuration.settings = { environment: strings(environment), secrets: strings(secrets) };
    },
    close: closeWorkers,
  };
}
