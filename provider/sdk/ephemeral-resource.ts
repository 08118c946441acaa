import type { AnyClient, Awaitable, MethodContext, MethodSettings, TakesClient } from './context';
import { mark } from './marker';
import type { Checked } from './results';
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

type Later<S, Outputs, Client> = MethodContext<NoInfer<DesiredOf<S>>, Client> & { readonly outputs: NoInfer<Outputs> };

/** `Renewed` and `Closed` are `Absent` without those methods. With either, `open` may return further keys for it. */
type Inferred<S extends Schema, Outputs, Client, Renewed, Closed> =
  Omit<EphemeralResourceOptions<S, unknown, unknown, unknown>, 'open' | 'renew' | 'close'> & {
    readonly open: Checked<MethodContext<NoInfer<DesiredOf<S>>, Client>, Outputs, Known<S, Renewed | Closed>>;
    renew?(context: Later<S, Outputs, Client>): Renewed;
    close?(context: Later<S, Outputs, Client>): Closed;
  };

type Known<S, Results> = unknown extends Results ? unknown : [Results] extends [Absent] ? OutputsOf<S> : unknown;

interface Absent {
  readonly isAbsent: true;
}

type Define<Client> = <const S extends Schema, Outputs extends OutputsOf<S>, Renewed = Absent, Closed = Absent>(
  options: Inferred<S, Outputs, Client, Renewed, Closed>,
) => EphemeralResourceDefinition<Client>;

/** Defines an ephemeral resource. Add the result to `ephemeralResources` in `defineProvider`. */
export function defineEphemeralResource<
  const S extends Schema, Outputs extends OutputsOf<S>, Client = AnyClient, Renewed = Absent, Closed = Absent,
>(options: Inferred<S, Outputs, Client, Renewed, Closed>): EphemeralResourceDefinition<Client> {
  return mark(options, 'ephemeralResource');
}

/** Returns a version of `defineEphemeralResource` in which `client` has the given type. */
defineEphemeralResource.withClient = <Client>(): Define<Client> => defineEphemeralResource;
