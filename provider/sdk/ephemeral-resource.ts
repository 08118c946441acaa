import type { AnyClient, Awaitable, MethodContext, MethodSettings, TakesClient } from './context';
import { mark } from './marker';
import type { DesiredOf, OutputsOf, Schema } from './schema-types';

export interface EphemeralResourceOptions<S extends Schema, Desired, Outputs, Client> extends MethodSettings {
  /** The schema. Its read-only properties are the results, which are all sensitive. Its other properties are the arguments. */
  readonly schema: S;
  /** How many seconds to wait before each call of `renew`. Default: 60. */
  readonly renewAfterSeconds?: number;
  /** Obtains the ephemeral value, and returns the results. */
  open(context: MethodContext<Desired, Client>): Awaitable<Outputs>;
  /** Keeps the value valid while Terraform uses it. `outputs` is what `open` returned. */
  renew?(context: MethodContext<Desired, Client> & { readonly outputs: NoInfer<Outputs> }): unknown;
  /** Releases or revokes the value. It also runs when the Terraform run has failed or was stopped. */
  close?(context: MethodContext<Desired, Client> & { readonly outputs: NoInfer<Outputs> }): unknown;
}

export type EphemeralResourceDefinition<Client = AnyClient> =
  EphemeralResourceOptions<Schema, unknown, unknown, unknown> & TakesClient<Client>;

type Inferred<S extends Schema, Outputs, Client> = EphemeralResourceOptions<S, NoInfer<DesiredOf<S>>, Outputs, Client>;

type Define<Client> =
  <const S extends Schema, Outputs extends OutputsOf<S>>(options: Inferred<S, Outputs, Client>) => EphemeralResourceDefinition<Client>;

/** Defines an ephemeral resource. Add the result to `ephemeralResources` in `defineProvider`. */
export function defineEphemeralResource<const S extends Schema, Outputs extends OutputsOf<S>, Client = AnyClient>(
  options: Inferred<S, Outputs, Client>,
): EphemeralResourceDefinition<Client> {
  return mark(options, 'ephemeralResource');
}

/** Returns a version of `defineEphemeralResource` in which `client` has the given type. */
defineEphemeralResource.withClient = <Client>(): Define<Client> => defineEphemeralResource;
