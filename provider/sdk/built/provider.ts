import { Connection } from './connection';
import { checkProvider, nameOfProvider, resourceType } from './definition';
import { dataSourceOf, listDataSourceOf, listResourceOf } from './lookups';
import { BuiltResource } from './resource';
import { statelessTypesOf } from './stateless';
import { ProviderDefinition } from '../../author/provider';
import { ResourceDefinition } from '../../author/resource';
import { JsonObject, record } from '../../core/json';
import { fromPlain, toPlain } from '../../core/json-plain';
import { hashOf } from '../../core/json-write';
import { CreatedObjects } from '../../engine/created-objects';
import { CreateLog } from '../../engine/recovery/create-log';
import { handlerFor } from '../../handlers/choose';
import { InProcessHandler, Methods, withConnection } from '../../handlers/in-process/handler';
import { Provider } from '../../protocol/provider';
import { ProviderContext } from '../runner';
import { DefinedType } from '../typed/definitions';
import { argumentsOf } from '../typed/schema';
import { validateConfig } from '../typed/validate';

interface Built {
  readonly type: DefinedType;
  readonly resource: ResourceDefinition;
}

/** Checks a definition, and makes it a provider. None of the author's code runs until a call needs it. */
export function providerOf(definition: ProviderDefinition, connection = new Connection(checkProvider(definition))): Provider {
  const name = nameOfProvider(definition);
  const built = Object.entries(definition.resources ?? {})
    .map(([key, resource]): Built => ({ type: resourceType(`${name}_${key}`, key, resource), resource }));
  const context = contextFor(built, connection);
  const readable = built.filter(({ resource }) => resource.read ?? resource.list ?? resource.http).map(({ type }) => type);
  const listable = built.filter(({ resource }) => resource.list ?? resource.http?.spec.list).map(({ type }) => type);
  const stateless = statelessTypesOf(definition, connection);
  return {
    ...stateless,
    schema: { description: definition.description ?? '', attributes: argumentsOf(connection.type.shape) },
    resources: record(built.map(({ type, resource }) =>
      [type.name, new BuiltResource(type, context, connection, definition.source, resource.schema)])),
    dataSources: {
      ...record(listable.map((type) => [`${type.name}_list`, listDataSourceOf(type, context, connection)])),
      ...record(readable.map((type) => [type.name, dataSourceOf(type, context, connection)])),
      ...stateless.dataSources,
    },
    listResources: record(listable.map((type) => [type.name, listResourceOf(type, context, connection)])),
    validate(): void {
      // Terraform validates a provider block that the configuration leaves out, or passes in from elsewhere, as an empty one.
    },
    configure({ config }, call): void {
      const { shape } = connection.type;
      // A provider block has no `write_only`, so there the keyword only makes an argument sensitive.
      const properties = shape.properties.map((property) => ({ ...property, writeOnly: false }));
      validateConfig({ ...connection.type, shape: { ...shape, properties } }, config, call);
      connection.configure(config);
      configureContext(context, built, connection);
    },
    async close(): Promise<void> {
      context.createLog?.close();
      await stateless.close();
      await connection.close();
    },
  };
}

function contextFor(built: readonly Built[], connection: Connection): ProviderContext {
  const byName = new Map(built.map((each) => [each.type.name, each]));
  return {
    settings: {},
    hasUnknownVariables: true,
    deletesObserved: true,
    createdObjects: new CreatedObjects(),
    createLog: new CreateLog(),
    lastSynth: () => undefined,
    handlerFor(settings, resolver, format) {
      const own = byName.get(settings.handler?.module ?? '');
      if (!own) return withConnection(handlerFor(settings, resolver, format), connection);
      const outputNames = own.type.shape.properties.map(({ name }) => name);
      return new InProcessHandler(own.resource as object as Methods, connection, settings, outputNames);
    },
  };
}

function configureContext(context: ProviderContext, built: readonly Built[], { config }: Connection): void {
  context.hasUnknownVariables = !config;
  if (!config) return;
  context.settings = {
    // The record of a killed create holds a digest of these variables, so another provider block never takes it for its own.
    environment: { STATEFUL_PROVIDER_BLOCK: hashOf(config) },
    secrets: record(Object.entries(config).filter((entry): entry is [string, string] => typeof entry[1] === 'string')),
  };
  const plain = toPlain(config) as Record<string, unknown>;
  context.types = record(built.flatMap(({ type, resource: { http } }): [string, JsonObject][] =>
    (http ? [[type.name, fromPlain({ handler: { http: { ...http.spec, ...http.connection(plain) } } }) as JsonObject]] : [])));
}
