import { mark } from './marker';
import type { DesiredOf, OutputsOf, Schema } from './schema-types';
import type { HttpSpec } from '../core/http';
import type { HandlerContext, HandlerModule } from '../core/module';

/** A definition is written before its provider, so nothing can infer the type of its client. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type AnyClient = any;

/** The context of a module's method, with the result of the provider's `configure`. */
export type ResourceContext<Desired, Outputs, Client> = HandlerContext<Desired, Outputs> & { readonly client: Client };

type WithClient<Method, Client> = Method extends (context: infer Context) => infer Result
  ? (context: Context & { readonly client: Client }) => Result
  : never;

/** The methods of a handler module, each with `client` in its context. */
export type ResourceMethods<Desired, Outputs, Client> = {
  readonly [Name in keyof HandlerModule]?: WithClient<NonNullable<HandlerModule<Desired, Outputs>[Name]>, Client>;
};

export interface ResourceSettings {
  /** Default: the schema's. */
  readonly description?: string;
  /** Further attempts after a failure, except for create. Default: 0. */
  readonly retries?: number;
  /** The time allowed for each attempt, unless the `timeouts` block gives one. Default: 1200. */
  readonly timeoutSeconds?: number;
  /** Looks for the object before it creates one, by read or by the `x-key` properties. */
  readonly adoptExisting?: boolean;
  /** After delete, polls read until it says gone. */
  readonly waitUntilGone?: boolean;
  /** Operations that share this name run one at a time on one machine. */
  readonly lockName?: string;
  /** Paths whose change replaces the object, beside the properties that have `x-replace`. */
  readonly replaceOn?: readonly string[];
  /** Paths that drift detection ignores. */
  readonly ignoreDrift?: readonly string[];
  /** Hides every attribute. */
  readonly sensitive?: boolean;
}

export type ResourceOptions<S extends Schema, Client> =
  { readonly schema: S } & ResourceSettings & ResourceMethods<NoInfer<DesiredOf<S>>, NoInfer<OutputsOf<S>>, Client>;

/** The requests that take the place of a resource's methods. */
export interface HttpBinding {
  readonly spec: HttpSpec;
  /** What the provider block decides. A secret is `{ provider: NAME }`, where NAME is a string property of `config`. */
  connection(config: Readonly<Record<string, unknown>>): Partial<HttpSpec>;
}

export type ResourceDefinition<Client = AnyClient> = ResourceSettings
  & { readonly schema: Schema; readonly http?: HttpBinding }
  & { readonly [Name in keyof HandlerModule]?: (context: AnyClient) => unknown }
  /** It is never set. It has the compiler check that the provider gives the client that the methods take. */
  & { readonly takesClient?: (client: Client) => void };

/** A resource type, for the `resources` of `defineProvider`. */
export function defineResource<const S extends Schema, Client = AnyClient>(
  options: ResourceOptions<S, Client>,
): ResourceDefinition<Client> {
  return mark(options, 'resource');
}

/** Gives a `defineResource` whose methods get a `client` of this type. */
defineResource.withClient = <Client>(): (<const S extends Schema>(options: ResourceOptions<S, Client>) => ResourceDefinition<Client>) =>
  defineResource;
