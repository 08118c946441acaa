import { statelessTypesOf } from './authored';
import { takingBigints } from './bigints';
import { bindingOf } from './binding';
import { Connection } from './connection';
import { checkProvider, nameOfProvider, resourceType } from './definition';
import { hasIdentity } from './identity';
import { Ids, withMadeIds } from './ids';
import { lookupShape } from './names';
import { warnedBlock } from './method';
import { AuthorsReview } from './plan-review';
import { idInPrivate } from './private-state';
import { builtDefinition } from './resource';
import { worded, wordedCall } from './wording';
import { exactId, shownId } from '../../core/escaped-id';
import { JsonObject } from '../../core/json';
import { fromPlain } from '../../core/json-plain';
import { hashOf } from '../../core/json-write';
import { lazyRecord, mapLazily, mergeLazily, withPrefixes } from '../../core/lazy';
import { handlerFor } from '../../engine/choose-handler';
import { Run } from '../../engine/ownership/run';
import { CreateLog } from '../../engine/recovery/create-log';
import { InProcessHandler, Methods, withConnection } from '../../handlers/in-process/handler';
import { EncodedTypes, ListResource, Provider, Resource, Types } from '../../protocol/provider';
import { resourceOf } from '../../resources/controller';
import { beginRun, ProviderContext } from '../../resources/runner';
import { DefinedType } from '../../resources/typed/definitions';
import { lookupsOf } from '../../resources/typed/lookups';
import { argumentsOf } from '../../resources/typed/schema';
import { validateConfig } from '../../resources/typed/validate';
import { ProviderDefinition } from '../provider';
import { HttpBinding, ResourceDefinition } from '../resource';

interface Built {
  readonly type: DefinedType;
  readonly resource: ResourceDefinition;
}

/** The resources that `build` has checked and encoded. */
export interface Prebuilt extends EncodedTypes {
  /** Whether each resource can be listed, by its key. All of them can be read. */
  readonly canList: Readonly<Record<string, boolean>>;
}

/** By the type's name, including the provider's prefix. */
type BuiltTypes = Readonly<Record<string, Built>>;

/** Turns a definition into a provider. A resource is checked when a call first needs it, and none of the author's code runs until then. */
export function providerOf(
  definition: ProviderDefinition,
  connection = new Connection(checkProvider(definition)),
  prebuilt?: Prebuilt,
): Provider {
  const { resources = {}, source } = definition;
  const prefix = `${nameOfProvider(definition)}_`;
  const keys = Object.keys(resources);
  const built = lazyRecord(keys.map((key) => [prefix + key, (): Built => {
    const type = resourceType(prefix + key, key, resources[key]);
    return { type, resource: withMadeIds(resources[key], new Ids(type, resources[key])) };
  }]));
  const context = contextFor(built, connection);
  const stateless = statelessTypesOf(definition, connection);

  const isPrebuilt = (key: string): boolean => prebuilt !== undefined && Object.hasOwn(prebuilt.canList, key);
  const has = (key: string, method: 'read' | 'list' | 'http'): boolean => Boolean(resources[key]?.[method]);
  const canRead = (key: string): boolean => isPrebuilt(key) || has(key, 'read') || has(key, 'list') || has(key, 'http');
  const canList = (key: string): boolean =>
    Boolean(isPrebuilt(key) ? prebuilt?.canList[key] : has(key, 'list') || resources[key]?.http?.spec.list);
  const typeOf = (key: string): DefinedType => ({ ...built[prefix + key].type, shape: lookupShape(built[prefix + key].type.shape) });
  const needsId = (key: string): boolean => !isPrebuilt(key) && !has(key, 'http') && resources[key].lookup !== true;
  const catalog = { prefix, canRead, canList, needsId, typeOf };
  const resourceFor = ({ type, resource }: Built): Resource => {
    const served = builtDefinition(type, context, connection, source, resource);
    return resourceOf({ ...served, review: resource.plan && new AuthorsReview(type, resource, connection, served.guard) });
  };
  const typesOf = (chosen: readonly string[]): Types => {
    const lookups = lookupsOf(chosen, catalog, context, { exactId, shownId, worded: (call, work) => worded(call, connection, work) });
    return {
      resources: lazyRecord(chosen.map((key) => [prefix + key, (): Resource => resourceFor(built[prefix + key])])),
      dataSources: mergeLazily(withPrefixes([prefix], lookups.dataSources), stateless.dataSources),
      // `terraform query` names each object by its identity.
      listResources: lazyRecord(Object.keys(lookups.listResources).filter((key) => isPrebuilt(key) || hasIdentity(resources[key]))
        .map((key) => [prefix + key, (): ListResource => lookups.listResources[key]])),
    };
  };
  return {
    ...stateless,
    ...typesOf(keys),
    encoded: prebuilt && { ...prebuilt, others: typesOf(keys.filter((key) => !isPrebuilt(key))) },
    schema: { description: definition.description ?? '', attributes: argumentsOf(connection.type.shape) },
    validate(): void {
      // Terraform validates a provider block that the configuration leaves out, or passes in from elsewhere, as an empty one.
    },
    configure({ config }, call): void | Promise<void> {
      const own = wordedCall(call, connection);
      const { shape } = connection.type;
      // A provider block has no `write_only`, so there the keyword only makes an argument sensitive.
      const properties = shape.properties.map((property) => ({ ...property, writeOnly: false }));
      validateConfig({ ...connection.type, shape: { ...shape, properties } }, config, own);
      beginRun(context);
      connection.configure(config);
      const bindings = keys.filter((key) => isPrebuilt(key) || has(key, 'http'))
        .map((key) => [prefix + key, (): HttpBinding => resources[key].http!] as const);
      configureContext(context, lazyRecord(bindings), connection);
      return own.hasFailed ? undefined : connection.connect(own);
    },
    async close(): Promise<void> {
      context.createLog?.close();
      await Promise.all(Object.values(stateless.ephemeralResources).map((each) => each.closeAll()));
      await connection.close();
    },
  };
}

function contextFor(built: BuiltTypes, connection: Connection): ProviderContext {
  return {
    settings: {},
    hasUnknownVariables: true,
    hasUnknownEnvironment: true,
    isBuilt: true,
    run: Run.ofTerraform(),
    createLog: new CreateLog(undefined, idInPrivate),
    lastSynth: () => undefined,
    handlerFor(settings, resolver, format, definedType = '') {
      const { type, resource } = built[definedType] as Built | undefined ?? {};
      const binding = resource && bindingOf(resource);
      if (type && binding) return binding({ type, methods: resource, connection, settings, resolver, limit: format.limit });
      const own = built[settings.handler?.module ?? ''] as Built | undefined;
      if (!own) return withConnection(handlerFor(settings, resolver, format), connection);
      const outputNames = own.type.shape.properties.map(({ name }) => name);
      const methods = takingBigints(own.type.schema, own.resource) as object as Methods;
      return new InProcessHandler(methods, connection, settings, outputNames, warnedBlock(own.type));
    },
  };
}

function configureContext(context: ProviderContext, bindings: Readonly<Record<string, HttpBinding>>, connection: Connection): void {
  const { config } = connection;
  context.hasUnknownVariables = context.hasUnknownEnvironment = !config;
  if (!config) return;
  context.settings = {
    // The record of an interrupted create includes a digest of these variables, so that a different provider block never adopts that
    // create.
    environment: { STATEFUL_PROVIDER_BLOCK: hashOf(config) },
    secrets: connection.texts,
  };
  const plain = connection.plainConfig!;
  // All types share one connection. It is made now, so that a fault in it is reported at the provider block.
  const [first] = Object.keys(bindings);
  if (first !== undefined) bindings[first].connection(plain);
  context.types = mapLazily(bindings, (http) =>
    fromPlain({ handler: { http: { ...http.spec, ...http.connection(plain) } } }) as JsonObject);
}
