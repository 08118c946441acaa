import type { AnyClient, Awaitable, Reporter, TakesClient } from './context';
import { mark } from './marker';
import type { PlanContext, PlanResult } from './plan';
import type { Checked } from './results';
import type { DesiredOf, OutputsOf, Schema } from './schema-types';
import type { MoveFrom, StandInSettings } from './stand-in';
import type { HttpSpec } from '../settings/rest/spec';
import type { HandlerContext, HandlerModule } from './handler';

/** The argument that each method of a resource receives: a handler module's context, plus the `client` from `configure`. */
export type ResourceContext<Desired, Outputs, Client> = HandlerContext<Desired, Outputs> & Reporter & { readonly client: Client };

type WithClient<Method, Client> = Method extends (context: infer Context) => infer Result
  ? (context: Context & Reporter & { readonly client: Client }) => Result
  : never;

/** The methods of a handler module, each with `client` in its context. */
export type ResourceMethods<Desired, Outputs, Client> = {
  readonly [Name in keyof HandlerModule]?: WithClient<NonNullable<HandlerModule<Desired, Outputs>[Name]>, Client>;
} & {
  /** Runs in every plan of the resource, except for a destroy. Throw an error to refuse the change. */
  readonly plan?: (context: PlanContext<Desired, Outputs, Client>) => Awaitable<PlanResult<Outputs> | null | void>;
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
  /** Whether a refresh of many objects may take `list` as evidence that an object is unchanged. Default: true. */
  readonly refreshFromList?: boolean;
  /** The name of a lock. Operations that use the same lock run one at a time on each machine. */
  readonly lockName?: string;
  /** The paths at which a change replaces the object, in addition to the properties that have `x-replace`. */
  readonly replaceOn?: readonly string[];
  /** Paths that drift detection ignores. */
  readonly ignoreDrift?: readonly string[];
  /** Whether to mark every attribute as sensitive. */
  readonly sensitive?: boolean;
  /** Whether the automatic data source may call read without an ID, to find an object by the attributes in `desired`. */
  readonly lookup?: boolean;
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
  & { readonly [Name in keyof HandlerModule | 'plan']?: (context: AnyClient) => unknown }
  & TakesClient<Client>;

type MethodOf<S, Client, Name extends keyof ResourceMethods<unknown, unknown, unknown>> =
  NonNullable<ResourceMethods<DesiredOf<S>, OutputsOf<S>, Client>[Name]>;

type ContextOf<S, Client, Name extends CheckedName> = Parameters<MethodOf<NoInfer<S>, Client, Name>>[0];

type ResultOf<S, Name extends CheckedName> = Awaited<ReturnType<MethodOf<S, unknown, Name>>>;

type CheckedName = 'create' | 'read' | 'update' | 'list' | 'normalize' | 'plan';

/** With `lookup`, read may get no ID. */
type ReadContext<Context, Lookup> = [Lookup] extends [true] ? Omit<Context, 'id'> & { readonly id?: string } : Context;

type OtherMethods<S, Client> = Omit<ResourceMethods<NoInfer<DesiredOf<S>>, NoInfer<OutputsOf<S>>, Client>, CheckedName>;

/** Each of the last six parameters is the result of one method. */
type CheckedOptions<S, Client, Lookup, Created, Read, Updated, Listed, Normalized, Planned> = OtherMethods<S, Client> & ResourceSettings & {
  readonly schema: S;
  readonly lookup?: Lookup;
  readonly moveFrom?: MoveFrom<NoInfer<Partial<DesiredOf<S>>>, NoInfer<OutputsOf<S>>>;
  readonly create?: Checked<ContextOf<S, Client, 'create'>, Created, OutputsOf<S>>;
  readonly read?: Checked<ReadContext<ContextOf<S, Client, 'read'>, NoInfer<Lookup>>, Read, OutputsOf<S>>;
  readonly update?: Checked<ContextOf<S, Client, 'update'>, Updated, OutputsOf<S>>;
  readonly list?: Checked<ContextOf<S, Client, 'list'>, Listed, OutputsOf<S>[]>;
  readonly normalize?: Checked<ContextOf<S, Client, 'normalize'>, Normalized, DesiredOf<S>>;
  readonly plan?: Checked<ContextOf<S, Client, 'plan'>, Planned, PlanResult<OutputsOf<S>>>;
};

type Define<DefaultClient> = <
  const S extends Schema,
  Client extends DefaultClient = DefaultClient,
  Lookup extends boolean = false,
  const Created extends ResultOf<S, 'create'> = ResultOf<S, 'create'>,
  const Read extends ResultOf<S, 'read'> = ResultOf<S, 'read'>,
  const Updated extends ResultOf<S, 'update'> = ResultOf<S, 'update'>,
  const Listed extends ResultOf<S, 'list'> = ResultOf<S, 'list'>,
  const Normalized extends ResultOf<S, 'normalize'> = ResultOf<S, 'normalize'>,
  const Planned extends ResultOf<S, 'plan'> = ResultOf<S, 'plan'>,
>(options: CheckedOptions<S, Client, Lookup, Created, Read, Updated, Listed, Normalized, Planned>) => ResourceDefinition<Client>;

interface DefineResource extends Define<AnyClient> {
  /** Returns a version of `defineResource` in which `client` has the given type. */
  withClient<Client>(): Define<Client>;
}

const define = (options: object): never => mark(options, 'resource') as never;

/** Defines a resource type. Add the result to `resources` in `defineProvider`. */
export const defineResource: DefineResource = Object.assign(define, { withClient: () => define });
