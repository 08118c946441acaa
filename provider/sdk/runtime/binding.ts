import type { Connection } from './connection';
import { CommandResolver } from '../../handlers/command-resolver';
import { Handler } from '../../handlers/handler';
import { DefinedType } from '../../resources/typed/definitions';
import { Settings } from '../../settings/settings';

export const BINDING = Symbol.for('cdktf-stateful.binding');

export interface BindingContext {
  readonly type: DefinedType;
  /** The definition, as the runtime has completed it. */
  readonly methods: object;
  readonly connection: Connection;
  readonly settings: Settings;
  readonly resolver: CommandResolver;
  readonly limit: number;
}

/** Makes the handler of a definition from `openApiResources` that runs an author's functions. */
export type Binding = (context: BindingContext) => Handler;

export function bindingOf(definition: object): Binding | undefined {
  return (definition as { [BINDING]?: Binding })[BINDING];
}
