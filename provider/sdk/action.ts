import type { AnyClient, MethodContext, MethodSettings, TakesClient } from './context';
import { mark } from './marker';
import type { DesiredOf, Schema } from './schema-types';

export interface ActionContext<Desired, Client> extends MethodContext<Desired, Client> {
  /** Shows a message in Terraform's output while the action runs. In an action, `log` does the same. */
  progress(message: string): void;
}

export interface ActionOptions<S extends Schema, Desired, Client> extends MethodSettings {
  /** The schema of the action's arguments. */
  readonly schema: S;
  /** Runs the action. Throw an error to report a failure. A failed action is never retried automatically. */
  invoke(context: ActionContext<Desired, Client>): unknown;
}

export type ActionDefinition<Client = AnyClient> = ActionOptions<Schema, unknown, unknown> & TakesClient<Client>;

type Inferred<S extends Schema, Client> = ActionOptions<S, NoInfer<DesiredOf<S>>, Client>;

/** Defines an action. Add the result to `actions` in `defineProvider`. */
export function defineAction<const S extends Schema, Client = AnyClient>(options: Inferred<S, Client>): ActionDefinition<Client> {
  return mark(options, 'action');
}

/** Returns a version of `defineAction` in which `client` has the given type. */
defineAction.withClient = <Client>(): (<const S extends Schema>(options: Inferred<S, Client>) => ActionDefinition<Client>) => defineAction;
