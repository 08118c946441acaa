import { existsSync } from 'node:fs';
import { dict, isJsonObject, Json } from '../core/json';
import { lazyRecord, mergeLazily, once } from '../core/lazy';
import { TYPES_FILE } from '../settings/types';
import { PROVIDER_NAME, PROVIDER_NAMESPACE } from '../install/mirror';
import { closeWorkers } from '../handlers/worker/pool';
import { installedName, prefixed, providerName } from '../install/name';
import { isAttributes, isKnown, unwrap } from '../protocol/convert';
import { DataSource, Provider, Resource } from '../protocol/provider';
import { actionBlock, ephemeralBlock, queryBlock } from './blocks';
import { ClassicResource } from '../resources/map-string/resource';
import { knownJson } from '../resources/configured';
import { FUNCTIONS } from './functions';
import { ObjectType } from '../resources/object/type';
import { RECEIPT } from '../resources/map-string/receipt';
import { wiringDataSource } from '../resources/map-string/wiring';
import { TypedDataSource } from '../resources/typed/data-source';
import { DefinedType, loadTypes } from '../resources/typed/definitions';
import { mayList, TypedListDataSource, TypedListResource } from '../resources/typed/list';
import { TypedType } from '../resources/typed/type';
import { warnOfUndefinedTypes } from '../resources/typed/undefined-types';
import { Controller } from '../resources/controller';
import { withScriptDigests } from '../resources/script-digests';
import { Run } from '../engine/ownership/run';
import { CreateLog } from '../engine/recovery/create-log';
import { UniverseType } from '../resources/universe/type';
import { SCRIPT_ATTRIBUTES } from '../resources/universe/schema';
import { checkIdKey, UniverseContext } from '../resources/universe/script';
import { universeTypeNames } from '../resources/universe/types';
import { actionOf, dataSourceOf, ephemeralResourceOf } from '../sdk/runtime/stateless';

function strings(value: Json): Record<string, string> {
  const entries = Object.entries(isJsonObject(value) ? value : {});
  return dict(entries.filter((entry): entry is [string, string] => typeof entry[1] === 'string'));
}

/** The provider's configuration, and the table of its types. */
export async function statefulProvider(): Promise<Provider> {
  const context: UniverseContext = { settings: {}, arguments: {}, run: Run.ofTerraform(), createLog: new CreateLog() };
  const name = providerName();
  const defined = await loadTypes(installedName());
  const typeName = (type: DefinedType): string => `${installedName()}_${type.name}`;
  const tableOf = <T>(types: readonly DefinedType[], make: (type: DefinedType) => T, suffix = ''): Record<string, T> =>
    lazyRecord(types.map((type) => [type.name + suffix, (): T => make(type)]));
  // Only a type's settings tell whether it can be listed, so the names of data sources need those of every type.
  const dataSources = once(() => prefixed(mergeLazily<DataSource>(
    { query: dataSourceOf(queryBlock(context)), wiring: wiringDataSource(context) },
    // A type that is itself named NAME_list comes later, and so keeps its data source.
    tableOf(defined.filter(mayList), (type) => new TypedListDataSource(`${typeName(type)}_list`, type, context), '_list'),
    tableOf(defined, (type) => new TypedDataSource(typeName(type), type, context)),
  )));
  const listResources = once(() =>
    prefixed(tableOf(defined.filter(mayList), (type) => new TypedListResource(typeName(type), type, context))));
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
        types: { type: 'dynamic', optional: true, description: 'Settings for your own resource types, by type name. They override the '
          + 'settings in the definitions.' },
        ...universeTypes.length > 0 ? SCRIPT_ATTRIBUTES : {},
      },
    },
    resources: mergeLazily(
      prefixed(mergeLazily<Resource>({
        map: withScriptDigests(new ClassicResource('stateful_map', context)),
        string: withScriptDigests(new ClassicResource('stateful_string', context)),
        receipt: RECEIPT,
        object: withScriptDigests(new Controller(new ObjectType(context))),
      }, tableOf(defined, (type) => new Controller(new TypedType(typeName(type), type, context))))),
      dict(universeTypes.map((type) => [type, new Controller(new UniverseType(type, context))])),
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
      context.run.begin();
      context.arguments = config;
      context.hasUnknownVariables = !isKnown([config.environment, config.secrets]);
      context.hasUnknownEnvironment = !isKnown(config.environment);
      const { environment, secrets } = knownJson(config);
      context.settings = { environment: strings(environment), secrets: strings(secrets) };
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
