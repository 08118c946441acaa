import { resolve } from 'node:path';
import { ApiAccess } from './connection';
import { readCorrections, withCorrections } from './corrections';
import { asDefinition, inSnakeCase, SHARED_OPTIONS, TYPE_OPTIONS } from './options';
import { OpenApiOptions, ownTypeOf } from '../../openapi';
import type { OpenApiDataSource } from '../../openapi-functions';
import { messageOf } from '../../../core/diagnostic';
import { baseUrlFault, HTTP_EVENTS, HttpSpec, OpenApiGet, parametersIn } from '../../../settings/rest/spec';
import { isSupplied, suppliedBy } from '../../../settings/rest/parameters';
import { refuseLiteralCredential } from '../../../settings/rest/credentials';
import { REST_OPTIONS } from '../../../settings/rest/option-table';
import { dict, JsonObject, mapValues } from '../../../core/json';
import { fromPlain } from '../../../core/json-plain';
import { orElse } from '../../../core/or-else';
import { readSettings } from '../../../settings/read-settings';
import { JsonSchema } from '../../../settings/types';
import { SECRET_OPTIONS, Security, slotOf } from '../../../schema/security';
import { loadDocuments } from '../../../schema/load-documents';
import { shapeOf } from '../../../schema/build-shape';
import { openApiExpander } from '../../../resources/typed/openapi';

/** The data that `build` extracts from a spec and ships in the provider instead of the spec. It holds no path of the build machine. */
export interface BuiltApi extends ApiAccess {
  /** By their keys in the options' `types`. */
  readonly types: Readonly<Record<string, BuiltType>>;
  readonly dataSources: Readonly<Record<string, BuiltGet>>;
  /** The options of the connection that all types share. */
  readonly connection: Partial<HttpSpec>;
}

type Functions = { readonly update?: unknown; readonly delete?: unknown };

export type BuiltGet = OpenApiGet;

export interface BuiltType {
  readonly schema: JsonSchema;
  /** `handler.http` has only those options of the connection that the author gave. */
  readonly settings: { readonly handler: { readonly http: Partial<HttpSpec> } };
}

/** Stands for the provider block's `base_url` where settings are checked. No such host can exist. */
export const UNCONFIGURED_URL = 'https://unconfigured.invalid';

const CREDENTIALS = ['bearer_token', 'auth', ...Object.values(SECRET_OPTIONS), 'client_certificate'];

const NO_DELETE = 'The API cannot delete it: destroy only removes it from state, and leaves the object as it is.';

/** Works out the types that `names` lists. `directory` is that of the provider's entry file. */
export function readApi(given: OpenApiOptions, names: readonly string[], directory: string, fixes = readCorrections(directory)): BuiltApi {
  const options = withCorrections(given, fixes);
  const { specFile, types, baseUrl, anonymous, login, dataSources = {}, ...rest } = options;
  const { shared, security } = naming('openApiResources', () => {
    const fault = baseUrl !== undefined && baseUrlFault(baseUrl);
    if (fault) throw new Error(`baseUrl ${fault}.`);
    refuseLiteralCredential({ base_url: baseUrl });
    if (login !== undefined && typeof login !== 'function') throw new Error('login must be a function.');
    const spelled = inSnakeCase(rest, [...SHARED_OPTIONS, 'spec_file', 'types', 'anonymous', 'login', 'data_sources']);
    const overlay = options.overlayFile && resolve(directory, options.overlayFile);
    return { shared: spelled, security: loadDocuments(__dirname).readSecurity(resolve(directory, specFile), overlay) };
  });
  const fromSpec = names.filter((type) => !ownTypeOf({ api: options, type }));
  const built = dict(fromSpec.map((name) => [name, naming(`The resource "${name}"`, () => {
    const all = { ...shared, ...optionsOf(types[name]), spec_file: specFile };
    const read = (defaults: JsonSchema): BuiltType => readType({ ...defaults, ...all }, security, directory, types[name]);
    // A read function needs no read in the spec.
    return types[name].read ? orElse(undefined, () => read({})) ?? read({ read_operation: 'none' }) : read({});
  })]));
  const connection = Object.fromEntries(Object.entries(shared).filter(([name]) => name in REST_OPTIONS));
  const gets = mapValues(dataSources, (each, name) =>
    naming(`The data source "${name}"`, () => readGet(each, options, security, directory)));
  const sharesConnection = Object.keys(gets).length > 0 || fromSpec.length < names.length;
  if (sharesConnection) {
    naming('openApiResources', () => {
      refuseLiteralCredential(connection);
      const http = { base_url: UNCONFIGURED_URL, create: { method: 'POST', path: '/' }, ...connection };
      readSettings(fromPlain({ handler: { http } }) as JsonObject);
    });
  }
  const connections = [...Object.values(built).map(({ settings }) => settings.handler.http), ...sharesConnection ? [connection] : []];
  const bringOwn = login !== undefined || connections.every((http) => CREDENTIALS.some((name) => name in http));
  // The provider block need not give a key that every type has.
  const supplied = connections.map((http) => suppliedBy(http));
  const own = security.keys.filter(({ place, name }) => supplied.every((each) => isSupplied(each, place, name))).map(slotOf);
  const requirements = security.requirements.map((list) => list.map((slots) => slots.filter((slot) => !own.includes(slot))));
  const allowsAnonymous = anonymous ?? bringOwn;
  return { security: { ...security, requirements }, baseUrl, allowsAnonymous, types: built, dataSources: gets, connection };
}

/** A type's options in snake case, without its functions. */
function optionsOf(type: object): JsonSchema {
  const given = inSnakeCase(type, [...TYPE_OPTIONS, ...HTTP_EVENTS]);
  const wrong = HTTP_EVENTS.find((event) => event in given && typeof given[event] !== 'function');
  if (wrong) throw new Error(`Its ${wrong} must be a function. To choose an operation of the spec, set ${wrong}Operation.`);
  return Object.fromEntries(Object.entries(given).filter(([name]) => !HTTP_EVENTS.some((event) => event === name)));
}

function readGet(given: OpenApiDataSource, options: OpenApiOptions, { keys }: Security, directory: string): BuiltGet {
  inSnakeCase(given, ['path', 'response_key', 'description', 'retries', 'sensitive', 'timeout_seconds', 'read']);
  if (given.read !== undefined && typeof given.read !== 'function') throw new Error('Its read must be a function.');
  const overlay = options.overlayFile && resolve(directory, options.overlayFile);
  const selection = { path: given.path, response_key: given.responseKey, overlay_file: overlay };
  const supplied = [...Object.keys(options.query ?? {}), ...keys.filter(({ place }) => place === 'query').map(({ name }) => name)];
  const get = loadDocuments(__dirname).readGet(resolve(directory, options.specFile), selection, supplied);
  const isSensitive = given.sensitive ?? options.sensitive;
  const properties = mapValues(get.schema.properties as Record<string, JsonSchema>, (property) =>
    (isSensitive && property.readOnly ? { ...property, 'x-sensitive': true } : property));
  return { ...get, schema: { ...get.schema, properties, description: `The response to \`GET ${given.path}\`.` } };
}

function readType(options: JsonSchema, { keys }: Security, directory: string, functions: Functions): BuiltType {
  const hasDelete = functions.delete !== undefined;
  // An operation may list the API key as a parameter. The provider block gives it, so it must not become an attribute.
  const secrets = Object.entries(SECRET_OPTIONS).map(([place, option]) => [
    option, { ...dict(keys.filter((key) => key.place === place).map(({ name }) => [name, {}])), ...options[option] as object },
  ]);
  const expand = openApiExpander(asDefinition({ ...options, ...Object.fromEntries(secrets) }), directory);
  const { schema, handler, ...rest } = expand() as unknown as BuiltType['settings'] & Pick<BuiltType, 'schema'>;
  const own = Object.fromEntries(Object.values(SECRET_OPTIONS).map((option) => [option, options[option]]));
  const http = Object.fromEntries(Object.entries({ ...handler.http, ...own }).filter(([, value]) => value !== undefined));
  shapeOf(schema);
  readSettings(fromPlain({ ...rest, handler: { http: { base_url: UNCONFIGURED_URL, ...http } } }) as JsonObject);
  if (!handler.http.delete && !hasDelete && options.delete_operation !== 'none') {
    throw new Error('It has no delete, so destroy would leave the object behind. Set deleteOperation: \'none\' to accept that.');
  }
  const description = [`An object at \`${String(options.path)}\`.`, ...handler.http.delete || hasDelete ? [] : [NO_DELETE]].join(' ');
  const changeable = functions.update && !handler.http.update ? withUpdates(schema, handler.http, options) : schema;
  return { schema: { ...changeable, description }, settings: { ...rest, handler: { http } } };
}

/** Without an update in the spec, each property replaces the object. With an update function, only those that say where it is do. */
function withUpdates(schema: JsonSchema, http: Partial<HttpSpec>, { overrides = {} }: JsonSchema): JsonSchema {
  const { parents = [], parameter_properties: parameters = [], id_property: id = 'id', id_alias: alias, create } = http;
  const fixed = [...parents, ...parameters, ...parametersIn(create?.path ?? ''), id, id.split('.')[0], alias];
  const properties = mapValues(schema.properties as Record<string, JsonSchema>, (property, name) => {
    const isFixed = fixed.includes(name) || property['x-read-as'] === id || (overrides as Record<string, JsonSchema>)[name]?.replace;
    return isFixed || !property['x-replace'] ? property : { ...property, 'x-replace': false };
  });
  return { ...schema, properties };
}

function naming<T>(subject: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new Error(`${subject}: ${messageOf(error)}`, { cause: error });
  }
}
