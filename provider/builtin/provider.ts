import { existsSync } from 'node:fs';
import { actionBlock, ephemeralBlock, queryBlock } from './blocks';
import { FUNCTIONS } from './functions';
import { dict, isJsonObject, Json, leafTexts } from '../core/json';
import { mapLazily, mergeLazily, once } from '../core/lazy';
import { Run } from '../engine/ownership/run';
import { CreateLog } from '../engine/recovery/create-log';
import { closeWorkers } from '../handlers/worker/pool';
import { PROVIDER_NAME, PROVIDER_NAMESPACE } from '../install/mirror';
import { installedName, prefixed, providerName } from '../install/name';
import { isAttributes, isKnown, unwrap } from '../protocol/convert';
import { Provider, Resource } from '../protocol/provider';
import { OPTION_ATTRIBUTES } from '../resources/attributes';
import { knownJson } from '../resources/configured';
import { resourceOf } from '../resources/controller';
import { beginRun } from '../resources/runner';
import { classicDefinition } from '../resources/map-string/definition';
import { RECEIPT } from '../resources/map-string/receipt';
import { wiringDataSource } from '../resources/map-string/wiring';
import { objectDefinition } from '../resources/object/definition';
import { typedDefinition } from '../resources/typed/definition';
import { loadTypes } from '../resources/typed/definitions';
import { mayList } from '../resources/typed/list';
import { lookupsOf } from '../resources/typed/lookups';
import { warnOfUndefinedTypes } from '../resources/typed/undefined-types';
import { universeDefinition } from '../resources/universe/definition';
import { SCRIPT_ATTRIBUTES } from '../resources/universe/schema';
import { checkIdKey, UniverseContext } from '../resources/universe/script';
import { universeTypeNames } from '../resources/universe/types';
import { actionOf, dataSourceOf, ephemeralResourceOf } from '../sdk/runtime/stateless';
import { TYPES_FILE } from '../settings/types';

function strings(value: Json): Record<string, string> {
  const entries = Object.entries(isJsonObject(value) ? value : {});
  return dict(entries.filter((entry): entry is [string, string] => typeof entry[1] === 'string'));
}

/** The provider's configuration, and the table of its types. */
export async function statefulProvider(): Promise<Provider> {
  const context: UniverseContext = { settings: {}, arguments: {}, run: Run.ofTerraform(), createLog: new CreateLog() };
  const name = providerName();
  const defined = await loadTypes(installedName());
  const prefix = `${installedName()}_`;
  const byName = dict(defined.map((type) => [type.name, type]));
  // Only a type's settings tell whether it can be listed, so the names of data sources need those of every type.
  const lookups = once(() => lookupsOf(Object.keys(byName), {
    prefix,
    typeOf: (key) => byName[key],
    canRead: (key) => key in byName,
    canList: (key) => mayList(byName[key]),
  }, context));
  const dataSources = once(() =>
    prefixed(mergeLazily({ query: dataSourceOf(queryBlock(context)), wiring: wiringDataSource(context) }, lookups().dataSources)));
  const listResources = once(() => prefixed(lookups().listResources));
  const universeTypes = name === PROVIDER_NAME ? [] : universeTypeNames(name);
  const ephemeral = ephemeralResourceOf(ephemeralBlock(context));
  const provider: Provider = {
    schema: {
      description: 'Puts anything under Terraform, with your own commands.',
      attributes: {
        environment: { type: ['map', 'string'], optional: true, description: 'Environment variables for every command that this provider '
          + 'runs.' },
        secrets: {
          type: ['map', 'string'],
          optional: true,
          sensitive: true,
          description: 'Values that a command\'s `secrets` can name with `{ provider = NAME }`. They never reach state.',
        },
        sensitive_variables: OPTION_ATTRIBUTES.sensitive_variables,
        types: { type: 'dynamic', optional: true, description: 'Settings for your own resource types, by type name. They override the '
          + 'settings in the definitions.' },
        ...universeTypes.length > 0 ? SCRIPT_ATTRIBUTES : {},
      },
    },
    resources: mergeLazily(
      prefixed(mergeLazily<Resource>({
        map: resourceOf(classicDefinition('stateful_map', context)),
        string: resourceOf(classicDefinition('stateful_string', context)),
        receipt: RECEIPT,
        object: resourceOf(objectDefinition(context)),
      }, mapLazily(byName, (type) => resourceOf(typedDefinition(prefix + type.name, type, context))))),
      dict(universeTypes.map((type) => [type, resourceOf(universeDefinition(type, context))])),
    ),
    get dataSources() {
      return dataSources();
    },
    get listResources() {
      return listResources();
    },
    ephemeralResources: prefixed({ ephemeral }),
    actions: prefixed({ action: actionOf(actionBlock(context)) }),
    functions: FUNCTIONS,
    validate: ({ config }) => checkIdKey(config),
    configure({ config }, call) {
      // A synthesized stack skips this check: synth keeps its removed types, and reading a large state is slow.
      if (!existsSync(TYPES_FILE)) warnOfUndefinedTypes(`${PROVIDER_NAMESPACE}/${installedName()}`, Object.keys(provider.resources), call);
      beginRun(context);
      context.arguments = config;
      context.hasUnknownVariables = !isKnown([config.environment, config.secrets]);
      context.hasUnknownEnvironment = !isKnown(config.environment);
      const { environment, secrets, sensitive_variables: names } = knownJson(config);
      context.settings = { environment: strings(environment), secrets: strings(secrets), sensitive_variables: leafTexts(names) };
      const types = unwrap(config.types ?? null);
      // One type's unknown setting must not hold up the others.
      context.types = isAttributes(types) ? knownJson(types) : undefined;
    },
    async close() {
      context.createLog?.close();
      await Promise.all([ephemeral.closeAll(), closeWorkers()]);
    },
  };
  return provider;
}
