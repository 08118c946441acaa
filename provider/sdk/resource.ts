import type { AnyClient, TakesClient } from './context';
import { mark } from './marker';
import type { DesiredOf, OutputsOf, Schema } from './schema-types';
import type { MoveFrom, StandInSettings } from './stand-in';
import type { HttpSpec } from '../settings/rest/spec';
import type { HandlerContext, HandlerModule } from './handler';

/** The argument that each method of a resource receives: a handler module's context, plus the `client` from `configure`. */
export type ResourceContext<Desired, Outputs, Client> = HandlerContext<Desired, Outputs> & { readonly client: Client };

type WithClient<Method, Client> = Method extends (context: infer Context) => infer Result
  ? (context: Context & { readonly client: Client }) => Result
  : never;

/** The methods of a handler module, each with `client` in its context. */
export type ResourceMethods<Desired, Outputs, Client> = {
  readonly [Name in keyof HandlerModule]?: WithClient<NonNullable<HandlerModule<Desired, Outputs>[Name]>, Client>;
};

export interface ResourceSettings extends StandInSettings {
  /** The description in the provider's schema. Default: the description in `schema`. */
  readonly description?: string;
  /** How many times to retry a failed method. Create is never retried. Default: 0. */
  readonly retries?: number;
  /** The time limit for each attempt, in seconds, unless the `timeouts` block sets one. Default: 1200. */
  readonly timeoutSeconds?: number;
  /** Whether to look for an existing object, by read or by its `x-key` properties, and manage it instead of creating one. */
  readonly adoptExisting?: boolean;
  /** Whether to call read repeatedly after delete, until it reports that the object is gone. */
  readonly waitUntilGone?: boolean;
  /** The name of a lock. Operations that use the same lock run one at a time on each machine. */
  readonly lockName?: string;
  /** The paths at which a change replaces the object, in addition to the properties that have `x-replace`. */
  readonly replaceOn?: readonly string[];
  /** Paths that drift detection ignores. */
  readonly ignoreDrift?: readonly string[];
  /** Whether to mark every attribute as sensitive. */
  readonly sensitive?: boolean;
}

export type ResourceOptions<S extends Schema, Client> =
  { readonly schema: S; readonly moveFrom?: MoveFrom<NoInfer<Partial<DesiredOf<S>>>, NoInfer<OutputsOf<S>>> }
  & ResourceSettings & ResourceMethods<NoInfer<DesiredOf<S>>, NoInfer<OutputsOf<S>>, Client>;

/** The HTTP requests that a resource uses instead of methods. */
export interface HttpBinding {
  readonly spec: HttpSpec;
  /** Returns the connection settings from the provider block. A secret is `{ provider: NAME }`, where NAME is a string in `config`. */
  connection(config: Readonly<Record<string, unknown>>): Partial<HttpSpec>;
}

export type ResourceDefinition<Client = AnyClient> = ResourceSettings
  & { readonly schema: Schema; readonly http?: HttpBinding; readonly moveFrom?: MoveFrom }
  & { readonly [Name in keyof HandlerModule]?: (context: AnyClient) => unknown }
  & TakesClient<Client>;

/** Defines a resource type. Add the result to `resources` in `defineProvider`. */
export function defineResource<const S extends Schema, Client = AnyClient>(
  options: ResourceOptions<S, Client>,
): ResourceDefinition<Client> {
  return mark(options, 'resource');
}

/** Returns a version of `defineResource` in which `client` has the given type. */
defineResource.withClient = <Client>(): (<const S extends Schema>(options: ResourceOptions<S, Client>) => ResourceDefinition<Client>) =>
  defineResource;
