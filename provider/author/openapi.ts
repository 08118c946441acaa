import type { ResourceDefinition } from './resource';
import type { HttpConnection, OpenApiSelection } from '../core/http';
import type { Settings } from '../core/settings';

type CamelCase<Name> = Name extends `${infer Head}_${infer Tail}` ? `${Head}${Capitalize<CamelCase<Tail>>}` : Name;

/** The options of a definition file, in camel case. The keys of maps, such as the names of headers, stay as they are. */
type Camel<Value> = Value extends string | number | boolean | undefined | readonly unknown[] ? Value
  : string extends keyof Value ? { readonly [key: string]: Camel<Value[keyof Value]> }
    : Value extends object ? { readonly [Key in keyof Value as CamelCase<Key>]: Camel<Value[Key]> } : Value;

type TypeSettings = Pick<
  Settings,
  'adopt_existing' | 'ignore_drift' | 'lock_name' | 'replace_on' | 'retries' | 'sensitive' | 'timeout_seconds' | 'wait_until_gone'
>;

/** Options that can be given once for all types. A type's own option takes the place of the shared one. */
export interface OpenApiSharedOptions extends Camel<Partial<HttpConnection>>, Camel<TypeSettings> {
  /** An overlay that corrects the spec, by its path from the provider's entry file. */
  readonly overlayFile?: string;
  readonly requestsPerSecond?: number;
}

/** One resource type: what a definition file's `openapi` takes, in camel case. */
export interface OpenApiTypeOptions extends OpenApiSharedOptions, Camel<OpenApiSelection> {}

export interface OpenApiOptions<Name extends string = string> extends OpenApiSharedOptions {
  /** By its path from the provider's entry file. Only `build` reads it. */
  readonly specFile: string;
  /** By name, without the provider's prefix. */
  readonly types: Readonly<Record<Name, OpenApiTypeOptions>>;
  /** The default of the provider block's `base_url`. */
  readonly baseUrl?: string;
  /** Whether the provider may be used without credentials. Default: only if every type has its own. */
  readonly anonymous?: boolean;
}

const OPENAPI_RESOURCE = Symbol.for('cdktf-stateful.OpenApiResource');

/** A resource whose schema and requests come from a spec. It has neither until `build` has read the spec. */
export interface OpenApiResource extends ResourceDefinition {
  /** What `openApiResources` was called with. */
  readonly api: OpenApiOptions;
  /** Its key in `api.types`. */
  readonly type: string;
}

/** Resources from an OpenAPI spec, for `resources` of `defineProvider`. They add `base_url` and credentials to the provider block. */
export function openApiResources<Name extends string>(options: OpenApiOptions<Name>): Record<Name, OpenApiResource> {
  const types: unknown = options?.types;
  if (typeof options?.specFile !== 'string' || typeof types !== 'object' || types === null || Array.isArray(types)) {
    throw new Error('openApiResources needs specFile and types: { specFile: \'openapi.json\', types: { pet: { path: \'/pets\' } } }.');
  }
  const resources = Object.keys(types).map((type) => [type, { [OPENAPI_RESOURCE]: true, api: options, type }]);
  return Object.fromEntries(resources) as Record<Name, OpenApiResource>;
}

export function isOpenApiResource(value: unknown): value is OpenApiResource {
  return typeof value === 'object' && value !== null && OPENAPI_RESOURCE in value;
}
