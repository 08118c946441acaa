import type { AnyClient } from './context';
import type { LoginFunction, OpenApiDataSource, OpenApiFunctions, OpenApiOwnType } from './openapi-functions';
import type { ResourceDefinition } from './resource';
import type { HttpConnection, OpenApiSelection } from '../settings/rest/spec';
import type { Settings, TYPE_SETTINGS } from '../settings/settings';

type CamelCase<Name> = Name extends `${infer Head}_${infer Tail}` ? `${Head}${Capitalize<CamelCase<Tail>>}` : Name;

/** The options of a definition file, in camel case. The keys of maps, such as the names of headers, stay as they are. */
type Camel<Value> = Value extends string | number | boolean | undefined | readonly unknown[] ? Value
  : string extends keyof Value ? { readonly [key: string]: Camel<Value[keyof Value]> }
    : Value extends object ? { readonly [Key in keyof Value as CamelCase<Key>]: Camel<Value[Key]> } : Value;

type TypeSettings = Pick<Settings, typeof TYPE_SETTINGS[number]>;

/** Options that can be set once for all types. If a type sets the same option, the type's value is used. */
export interface OpenApiSharedOptions extends Camel<Partial<HttpConnection>>, Camel<TypeSettings> {
  /** The path of an OpenAPI Overlay file that corrects the spec, relative to the provider's entry file. */
  readonly overlayFile?: string;
}

/** The options of one resource type. They are those of `openapi` in a definition file, written in camel case. */
export interface OpenApiTypeOptions extends OpenApiSharedOptions, Camel<OpenApiSelection>, OpenApiFunctions {
  readonly schema?: undefined;
  /**
   * Values for `check --all`, by property: one object, or one to create and one to update to. `{unique}` in a text stands for a unique
   * word.
   */
  readonly samples?: Readonly<Record<string, unknown>> | readonly Readonly<Record<string, unknown>>[];
}

export interface OpenApiOptions<Name extends string = string> extends OpenApiSharedOptions {
  /** The path of the OpenAPI spec, relative to the provider's entry file. Only the `build` command reads the file. */
  readonly specFile: string;
  /** The resource types to define, keyed by name without the provider's prefix. */
  readonly types: Readonly<Record<Name, OpenApiTypeOptions | OpenApiOwnType<AnyClient>>>;
  /** GET operations to define as data sources, keyed by name without the provider's prefix. */
  readonly dataSources?: Readonly<Record<string, OpenApiDataSource>>;
  /** Signs in before the first request, and again after a 401. The headers that it returns are secret. */
  readonly login?: LoginFunction;
  /** The default value of `base_url` in the provider block. */
  readonly baseUrl?: string;
  /** Whether the provider may be used without credentials. Default: true only with `login`, or if every type has its own. */
  readonly anonymous?: boolean;
}

const OPENAPI_RESOURCE = Symbol.for('cdktf-stateful.OpenApiResource');

/** A resource whose schema and requests come from a spec. It has neither until `build` has read the spec. */
export interface OpenApiResource extends ResourceDefinition {
  /** The options that were passed to `openApiResources`. */
  readonly api: OpenApiOptions;
  /** This resource's key in `api.types`. */
  readonly type: string;
}

/**
 * Defines resource types from an OpenAPI spec. Add the result to `resources` in `defineProvider`. The provider block then also accepts
 * `base_url` and credentials.
 */
export function openApiResources<const Schemas>(
  options: Omit<OpenApiOptions, 'types'> & {
    readonly types: { [Name in keyof Schemas]: OpenApiTypeOptions | OpenApiOwnType<Schemas[Name]> };
  },
): Record<keyof Schemas, OpenApiResource> {
  const types: unknown = options?.types;
  if (typeof options?.specFile !== 'string' || typeof types !== 'object' || types === null || Array.isArray(types)) {
    throw new Error('openApiResources needs specFile and types: { specFile: \'openapi.json\', types: { pet: { path: \'/pets\' } } }.');
  }
  if (options.dataSources && Object.keys(types).length === 0) {
    throw new Error('openApiResources has dataSources but no types. Add a type.');
  }
  const resources = Object.keys(types).map((type) => [type, { [OPENAPI_RESOURCE]: true, api: options, type }]);
  return Object.fromEntries(resources) as Record<keyof Schemas, OpenApiResource>;
}

/** The options of a type that has its own schema, and of which the spec says nothing. */
export function ownTypeOf({ api, type }: Pick<OpenApiResource, 'api' | 'type'>): OpenApiOwnType | undefined {
  const options = api.types[type];
  return options?.schema === undefined ? undefined : options as OpenApiOwnType;
}

export function isOpenApiResource(value: unknown): value is OpenApiResource {
  return typeof value === 'object' && value !== null && OPENAPI_RESOURCE in value;
}
