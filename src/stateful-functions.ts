import { IResolvable, TerraformStack, Token } from 'cdktf';
import { Construct } from 'constructs';
import { ensureProviders } from './private/stack/default-providers';
import { requireFeature } from './private/stack/language-features';
import { Prop } from './private/prop';
import { computed } from './private/values';
import { MAX_VALUE_BYTES } from '../provider/core/limits';

/**
 * The provider's Terraform functions, which require Terraform or OpenTofu 1.8 or later. In each method, `scope` is any construct in the
 * stack that uses the result.
 */
export class StatefulFunctions {
  /** Returns the SHA-256 of a value. It equals the `hash` of a construct whose `desired` is that value. */
  public static hash(scope: Construct, value: unknown): string {
    return Token.asString(call(scope, 'hash', { value }));
  }

  /** Returns the paths, such as `a.b[0]`, at which `real` differs from `desired`. It compares them in the same way as `StatefulObject`. */
  public static drift(scope: Construct, desired: unknown, real: unknown): string[] {
    return Token.asList(call(scope, 'drift', { desired, real }));
  }

  private constructor() {}
}

function call(scope: Construct, name: string, parameters: Record<string, unknown>): IResolvable {
  const stack = TerraformStack.of(scope);
  ensureProviders(stack, ['stateful']);
  requireFeature(stack, 'StatefulFunctions');
  const prop = new Prop(scope, `StatefulFunctions.${name}()`);
  const values = Object.entries(parameters).map(([key, value]) => prop.at(key).json(value ?? null, MAX_VALUE_BYTES));
  return computed((embed) => {
    // OpenTofu does not call a function with a null that has no type.
    const expressions = values.map((value) => (value === null ? 'tostring(null)' : embed(value)));
    return `provider::stateful::${name}(${expressions.join(', ')})`;
  });
}
