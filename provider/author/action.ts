import type { MethodContext, MethodSettings, TakesClient } from './context';
import { mark } from './marker';
import type { AnyClient } from './resource';
import type { DesiredOf, Schema } from './schema-types';

export interface ActionContext<Desired, Client> extends MethodContext<Desired, Client> {
  /** Shows a message in Terraform's output while the action runs. So does `log`. */
  progress(message: string): void;
}

export interface ActionOptions<S extends Schema, Desired, Client> extends MethodSettings {
  /** The arguments. */
  readonly schema: S;
  /** Throws if the action has failed. It is never tried again by itself. */
  invoke(context: ActionContext<Desired, Client>): unknown;
}

export type ActionDefinition<Client = AnyClient> = ActionOptions<Schema, unknown, unknown> & TakesClient<Client>;

type Inferred<S extends Schema, Client> = ActionOptions<S, NoInfer<DesiredOf<S>>, Client>;

/** An action, for the `actions` of `defineProvider`. */
export function defineAction<const S extends Schema, Client = AnyClient>(options: Inferred<S, Client>): ActionDefinition<Client> {
  return mark(options, 'action');
}

/** Gives a `defineAction` whose method gets a `client` of this type. */
defineAction.withClient = <Client>(): (<const S extends Schema>(options: Inferred<S, Client>) => ActionDefinition<Client>) => defineAction;
