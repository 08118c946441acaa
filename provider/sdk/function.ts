import type { Awaitable, MethodContext, MethodSettings } from './context';
import { mark } from './marker';
import type { DesiredOf, Schema, ValueOf } from './schema-types';

type Schemas = Readonly<Record<string, Schema>>;

/** The context of a function. It has no `client`, because Terraform calls functions without configuring the provider. */
export type FunctionContext = Pick<MethodContext<unknown, unknown>, 'signal' | 'log' | 'addSecret'>;

export interface FunctionOptions<Parameters extends Schemas, Result extends Schema, Arguments, Value> extends MethodSettings {
  /** A schema for each parameter, in the order in which HCL passes them. */
  readonly parameters: Parameters;
  /** The schema of the function's result. */
  readonly result: Result;
  /** Computes the result. It must always return the same result for the same arguments. */
  call(args: Arguments, context: FunctionContext): Awaitable<Value>;
}

export type FunctionDefinition = FunctionOptions<Schemas, Schema, unknown, unknown>;

/** Defines a provider function. Add the result to `functions` in `defineProvider`. */
export function defineFunction<const Parameters extends Schemas, const Result extends Schema>(
  options: FunctionOptions<Parameters, Result, NoInfer<{ [K in keyof Parameters]: DesiredOf<Parameters[K]> }>, NoInfer<ValueOf<Result>>>,
): FunctionDefinition {
  return mark(options, 'function');
}
