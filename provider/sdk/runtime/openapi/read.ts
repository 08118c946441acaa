import { resolve } from 'node:path';
import { ApiAccess } from './connection';
import { readCorrections, withCorrections } from './corrections';
import { asDefinition, inSnakeCase, SHARED_OPTIONS, TYPE_OPTIONS } from './options';
import type { OpenApiOptions } from '../../openapi';
import { messageOf } from '../../../core/diagnostic';
import { baseUrlFault, HttpSpec } from '../../../settings/rest/spec';
import { isSupplied, suppliedBy } from '../../../settings/rest/parameters';
import { refuseLiteralCredential } from '../../../settings/rest/credentials';
import { dict, JsonObject } from '../../../core/json';
import { fromPlain } from '../../../core/json-plain';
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
}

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
  const { specFile, types, baseUrl, anonymous, ...rest } = options;
  const { shared, security } = naming('openApiResources', () => {
    const fault = baseUrl !== undefined && baseUrlFault(baseUrl);
    if (fault) throw new Error(`baseUrl ${fault}.`);
    refuseLiteralCredential({ base_url: baseUrl });
    const spelled = inSnakeCase(rest, [...SHARED_OPTIONS, 'spec_file', 'types', 'anonymous']);
    const overlay = options.overlayFile && resolve(directory, options.overlayFile);
    return { shared: spelled, security: loadDocuments(__dirname).readSecurity(resolve(directory, specFile), overlay) };
  });
  const built = dict(names.map((name) => [name, naming(`The resource "${name}"`, () => (
    readType({ ...shared, ...inSnakeCase(types[name], TYPE_OPTIONS), spec_file: specFile }, security, directory)
  ))]));
  const bringOwn = Object.values(built).every(({ settings }) => CREDENTIALS.some((name) => name in settings.handler.http));
  // The provider block need not give a key that every type has.
  const supplied = Object.values(built).map(({ settings }) => suppliedBy(settings.handler.http));
  const own = security.keys.filter(({ place, name }) => supplied.every((each) => isSupplied(each, place, name))).map(slotOf);
  const requirements = security.requirements.map((list) => list.map((slots) => slots.filter((slot) => !own.includes(slot))));
  return { security: { ...security, requirements }, baseUrl, allowsAnonymous: anonymous ?? bringOwn, types: built };
}

function readType(options: JsonSchema, { keys }: Security, directory: string): BuiltType {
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
  if (!handler.http.delete && options.delete_operation !== 'none') {
    throw new Error('It has no delete, so destroy would leave the object behind. Set deleteOperation: \'none\' to accept that.');
  }
  const description = [`An object at \`${String(options.path)}\`.`, ...handler.http.delete ? [] : [NO_DELETE]].join(' ');
  return { schema: { ...schema, description }, settings: { ...rest, handler: { http } } };
}

function naming<T>(subject: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new Error(`${subject}: ${messageOf(error)}`, { cause: error });
  }
}
