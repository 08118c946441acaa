import { Access, getDataSource, mixedBinding, ownResource } from './bindings';
import { connect, connectionProperties, variableOf } from './connection';
import { Functions, standInOperations } from './functions';
import { SharedSession } from './login';
import { BuiltApi, BuiltType, readApi, UNCONFIGURED_URL } from './read';
import { mark } from '../../marker';
import { isOpenApiResource, OpenApiResource, ownTypeOf } from '../../openapi';
import { ProviderDefinition } from '../../provider';
import { ResourceDefinition } from '../../resource';
import { isStandardSchema, JsonSchema, jsonSchemaOf, Schema } from '../../schema';
import { propOf } from '../../../settings/rest/option-table';
import { HTTP_EVENTS, HttpConnection, HttpSpec } from '../../../settings/rest/spec';
import { dict, mapValues } from '../../../core/json';
import { mapLazily } from '../../../core/lazy';
import { isSchemaObject } from '../../../schema/flatten';
import { SECRET_OPTIONS } from '../../../schema/security';
import { shapeOf } from '../../../schema/build-shape';
import { BINDING } from '../binding';
import { checking, checkProvider, nameOfProvider } from '../definition';

/** Reads the spec of a definition's `openApiResources`, if it has any. `directory` is that of its entry file. */
export function apiOf(definition: unknown, directory: string): BuiltApi | undefined {
  const resources = Object.values((definition as ProviderDefinition | null)?.resources ?? {}).filter(isOpenApiResource);
  if (resources.length === 0) return undefined;
  if (resources.some(({ api }) => api !== resources[0].api)) {
    throw new Error('The provider has resources from two calls of openApiResources, but only one base_url. Put all types into one call.');
  }
  return readApi(resources[0].api, resources.map(({ type }) => type), directory);
}

/** A definition in which the resources from a spec are ordinary ones, and whose config has the arguments that they need. */
export function withApi(given: unknown, api: BuiltApi | undefined): ProviderDefinition {
  if (!api) return given as ProviderDefinition;
  const definition = checkProvider(given as ProviderDefinition);
  const name = nameOfProvider(definition);
  const connections = new WeakMap<object, HttpConnection>();
  const connectionFor = (config: Readonly<Record<string, unknown>>): HttpConnection => {
    const connection = connections.get(config) ?? connect(name, api, config as Record<string, string>, process.env);
    connections.set(config, connection);
    return connection;
  };
  const options = Object.values(definition.resources ?? {}).find(isOpenApiResource)?.api;
  const added = connectionProperties(name, api);
  const sessions = new WeakMap<object, SharedSession>();
  const access: Access = {
    spec: (config) => mergeConnections(connectionFor(config), api.connection) as HttpSpec,
    session(config) {
      if (!options?.login) return undefined;
      const exported = mapValues(added, (_, argument) => config[argument] || process.env[variableOf(name, argument)]);
      if (!sessions.has(config)) sessions.set(config, new SharedSession(options.login, { ...config, ...exported }));
      return sessions.get(config);
    },
  };
  const resourceOf = (resource: OpenApiResource): ResourceDefinition => {
    const own = ownTypeOf(resource);
    if (own) return checking(`resource "${resource.type}"`, () => ownResource(access, resource.api, own));
    const { schema, settings: { handler: { http }, ...settings } } = typeIn(api, resource.type);
    const chosen = resource.api.types[resource.type];
    const events = HTTP_EVENTS.filter((event) => chosen[event]);
    const functions = Object.fromEntries(events.map((event) => [event, chosen[event]])) as object as Functions;
    const standIns = standInOperations(http, functions);
    const isBound = resource.api.login !== undefined || events.length > 0;
    return mark({
      ...dict(Object.entries(settings).map(([option, value]) => [propOf(option), value])),
      schema,
      http: {
        spec: { base_url: UNCONFIGURED_URL, ...http, ...standIns } as HttpSpec,
        connection: (config: Readonly<Record<string, unknown>>) => mergeConnections(connectionFor(config), { ...http, ...standIns }),
      },
      ...isBound && { [BINDING]: mixedBinding(access, functions, Object.keys(standIns)) },
    }, 'resource');
  };
  const gets = mapValues(options?.dataSources ?? {}, (each, key) => checking(`data source "${key}"`, () => {
    if (key in { ...definition.dataSources }) throw new Error('Both openApiResources and defineProvider have it. Rename one.');
    if (!Object.hasOwn(api.dataSources, key)) throw new Error('It was not there when the provider was built. Build the provider again.');
    return getDataSource(access, options!, each, api.dataSources[key]);
  }));
  return mark({
    ...definition,
    config: checking('config of the provider', () => withProperties(definition.config, added)),
    dataSources: { ...definition.dataSources, ...gets },
    resources: mapLazily(definition.resources ?? {}, (each) => (isOpenApiResource(each) ? resourceOf(each) : each)),
  }, 'provider');
}

function typeIn({ types }: BuiltApi, key: string): BuiltType {
  if (Object.hasOwn(types, key)) return types[key];
  throw new Error(`The type "${key}" was not among the resources when the provider was built, and only a build reads the spec. `
    + 'Build the provider again with that type.');
}

/** A type's own credentials take the place of the provider block's. Its CA file is only a default. */
function mergeConnections(block: HttpConnection, own: Partial<HttpSpec>): Partial<HttpSpec> {
  const { bearer_token: token, auth, ca_file: ca = own.ca_file, ...rest } = block;
  const headers = Object.keys({ ...own.headers, ...own.secret_headers });
  const hasLogin = own.bearer_token !== undefined || own.auth !== undefined || headers.some((name) => /^authorization$/i.test(name));
  return {
    ...rest,
    ...!hasLogin && { bearer_token: token, auth },
    ...own,
    ...Object.fromEntries(Object.values(SECRET_OPTIONS).map((name) => [name, { ...!hasLogin && block[name], ...own[name] }])),
    ca_file: ca,
  };
}

function withProperties(config: Schema | undefined, added: Readonly<Record<string, JsonSchema>>): Schema {
  if (config === undefined) return { type: 'object', properties: added };
  const own = jsonSchemaOf(config);
  const clash = shapeOf(own).properties.find(({ attribute }) => attribute in added);
  if (clash) throw new Error(`It has "${clash.name}", but openApiResources adds the argument ${clash.attribute}. Rename or remove yours.`);
  const merged = { ...own, properties: { ...isSchemaObject(own.properties) && own.properties, ...added } };
  if (!isStandardSchema(config)) return merged;
  // The library checks only the arguments that it knows.
  const validate = (value: unknown): unknown =>
    config['~standard'].validate?.(Object.fromEntries(Object.entries(value as object).filter(([key]) => !(key in added)))) ?? {};
  return { '~standard': { vendor: 'cdktf-stateful', validate, jsonSchema: { input: () => merged } } };
}
