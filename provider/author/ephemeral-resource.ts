import type { Awaitable, MethodContext, MethodSettings, TakesClient } from './context';
import { mark } from './marker';
import type { AnyClient } from './resource';
import type { DesiredOf, OutputsOf, Schema } from './schema-types';

export interface EphemeralResourceOptions<S extends Schema, Desired, Outputs, Client> extends MethodSettings {
  /** Its read-only properties are the results, which are all sensitive. The others are the arguments. */
  readonly schema: S;
  /** The time before each renewal. Default: 60. */
  readonly renewAfterSeconds?: number;
  /** Gives the results. */
  open(context: MethodContext<Desired, Client>): Awaitable<Outputs>;
  /** Keeps the value valid. `outputs` is what `open` gave. */
  renew?(context: MethodContext<Desired, Client> & { readonly outputs: NoInfer<Outputs> }): unknown;
  /** Gives the value up. It also runs after a run has failed or was stopped. */
  close?(context: MethodContext<Desired, Client> & { readonly outputs: NoInfer<Outputs> }): unknown;
}

export type EphemeralResourceDefinition<Client = AnyClient> =
  EphemeralResourceOptions<Schema, unknown, unknown, unknown> & TakesClient<Client>;

type Inferred<S extends Schema, Outputs, Client> = EphemeralResourceOptions<S, NoInfer<DesiredOf<S>>, Outputs, Client>;

type Define<Client> =
  <const S extends Schema, Outputs extends OutputsOf<S>>(options: Inferred<S, Outputs, Client>) => EphemeralResourceDefinition<Client>;

/** An ephemeral resource, for the `ephemeralResources` of `defineProvider`. */
export function defineEphemeralResource<const S extends Schema, Outputs extends OutputsOf<S>, Client = AnyClient>(
  options: Inferred<S, Outputs, Client>,
): EphemeralResourceDefinition<Client> {
  return mark(options, 'ephemeralResource');
}

/** Gives a `defineEphemeralResource` whose methods get a `client` of this type. */
defineEphemeralResource.withClient = <Client>(): Define<Client> => defineEphemeralResource;
