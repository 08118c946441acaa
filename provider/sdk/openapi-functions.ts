import type { AnyClient, Awaitable, MethodContext, MethodSettings, Reporter } from './context';
import type { ResourceContext, ResourceSettings } from './resource';
import type { DesiredOf, OutputsOf } from './schema-types';

/** JSON whose type nothing declares. */
type Untyped = AnyClient;
type Fields = Record<string, Untyped>;
type Scalar = string | number | bigint | boolean;

export interface ApiRequestOptions {
  /** The values of the path's `{name}` parameters, which are escaped. A list gives several segments. Default: the object's own values. */
  readonly params?: Readonly<Record<string, Scalar | readonly Scalar[] | undefined>>;
  /** A list repeats the parameter. */
  readonly query?: Readonly<Record<string, Scalar | readonly Scalar[] | undefined>>;
  readonly headers?: Readonly<Record<string, string>>;
  /** Is sent as JSON. `URLSearchParams` is sent as a form. */
  readonly body?: unknown;
  /** The statuses other than 2xx that do not throw, such as `[404]`. */
  readonly allow?: readonly number[];
  /** Whether `body` in the response is text. Otherwise a successful response must be JSON or empty. */
  readonly text?: boolean;
}

export interface ApiResponse<Body = Untyped> {
  readonly status: number;
  /** By their names in lower case. */
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  /** It is `undefined` for an empty response. */
  readonly body: Body;
}

export interface Api {
  /** Sends a request with the provider's credentials. `path` is appended to `base_url`. */
  request<Body = Untyped>(
    method: 'GET' | 'HEAD' | 'POST' | 'PUT' | 'PATCH' | 'DELETE', path: `/${string}`, options?: ApiRequestOptions,
  ): Promise<ApiResponse<Body>>;
}

export interface LoginContext extends Reporter {
  /** Its requests have the provider's other credentials, if it has any. */
  readonly api: Api;
  /** The arguments of the provider block. */
  readonly config: Readonly<Fields>;
  readonly signal: AbortSignal;
}

/** Signs in, and returns the headers for all other requests. */
export type LoginFunction = (context: LoginContext) => Awaitable<Readonly<Record<string, string>>>;

type Context<Desired, Outputs, More> = ResourceContext<Desired, Outputs, AnyClient> & { readonly api: Api } & More;
type Existing = { readonly id: string };
/** `params` has the parts of the object's ID: its parents by their names, and its own `id`. */
type Located = Existing & { readonly params: Readonly<Record<string, string>> };
type Listing<Desired, More> = Reporter & Pick<Context<Desired, never, unknown>, 'api' | 'client' | 'signal'> & More & {
  readonly filter: Partial<Desired>;
};

interface Next<Result> {
  /** Runs the operation from the spec, with these values in place of `desired` if they are given. */
  next(values?: Fields): Promise<Result>;
}

/** Functions in place of the operations of a type from the spec. */
export interface OpenApiFunctions {
  /** Returns outputs. They must have the ID, unless `next` has run or the user chooses the ID. */
  readonly create?: (context: Context<Fields, Fields, Next<Fields>>) => Awaitable<Fields | null | void>;
  /** Returns the object, or `null` if it does not exist. */
  readonly read?: (context: Context<Fields, Fields, Located & Next<Fields | null>>) => Awaitable<Fields | null>;
  readonly update?: (context: Context<Fields, Fields, Located & Next<Fields>>) => Awaitable<Fields | null | void>;
  readonly delete?: (context: Context<Fields, Fields, Located & Next<void>>) => Awaitable<unknown>;
  readonly list?: (context: Listing<Fields, Next<Fields[]>>) => Awaitable<readonly Fields[]>;
}

type Real<S> = Partial<OutputsOf<S>>;

/** A type that the spec does not describe. It takes the options of `defineResource`. */
export interface OpenApiOwnType<S = unknown> extends ResourceSettings {
  readonly path?: undefined;
  readonly schema: S;
  /** Values for `check --all`, as for a type from the spec. */
  readonly samples?: Fields | readonly Fields[];
  readonly create: (context: Context<DesiredOf<S>, OutputsOf<S>, unknown>) => Awaitable<Real<S> | null | void>;
  /** Returns the object, or `null` if it does not exist. */
  readonly read?: (context: Context<DesiredOf<S>, OutputsOf<S>, Existing>) => Awaitable<Real<S> | null>;
  readonly update?: (context: Context<DesiredOf<S>, OutputsOf<S>, Existing>) => Awaitable<Real<S> | null | void>;
  readonly delete: (context: Context<DesiredOf<S>, OutputsOf<S>, Existing>) => Awaitable<unknown>;
  readonly list?: (context: Listing<DesiredOf<S>, unknown>) => Awaitable<readonly Real<S>[]>;
}

/** A GET of the spec. Its path and query parameters are the arguments, and the properties of its response are the results. */
export interface OpenApiDataSource extends MethodSettings {
  readonly path: string;
  /** The key that the response is wrapped in. */
  readonly responseKey?: string;
  /** How many times to retry a failed read. Default: that of `openApiResources`. */
  readonly retries?: number;
  /** Whether to mark every result as sensitive. Default: that of `openApiResources`. */
  readonly sensitive?: boolean;
  /** Returns the results, or `null` if there is no such object. */
  readonly read?: (context: MethodContext<Fields, AnyClient> & { readonly api: Api } & Next<Fields | null>) => Awaitable<Fields | null>;
}
