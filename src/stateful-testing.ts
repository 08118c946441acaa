import { TerraformStack } from 'cdktf';
import { stackAsWritten } from './private/testing/as-written';
import { snapshotOf } from './private/testing/snapshot';

/** Helpers for unit tests of a stack, which complement CDKTF's `Testing` class. */
export class StatefulTesting {
  /**
   * Returns the stack's JSON as you wrote it, for CDKTF's matchers. Use it in place of `Testing.synth`.
   *
   * Text is not escaped for Terraform, and the supporting resources of `StatefulMap` and `StatefulString` are left out. A reference to a
   * map or string names it, from any stack. The result is not a configuration that Terraform can run.
   *
   * @param stack The stack to synthesize.
   * @param runValidations Whether to run the stack's validations first.
   */
  public static synth(stack: TerraformStack, runValidations = false): string {
    return JSON.stringify(stackAsWritten(checked(stack, 'synth'), runValidations), undefined, 2);
  }

  /**
   * Returns a short JSON form of the stack, for a snapshot test. The text changes when a schema, a handler or a script changes.
   *
   * It leaves out the supporting resources of `StatefulMap` and `StatefulString`, the `terraform` block, the configuration of other
   * providers, and values that are marked as secret.
   */
  public static snapshot(stack: TerraformStack): string {
    return snapshotOf(checked(stack, 'snapshot'));
  }

  private constructor() {}
}

function checked(stack: TerraformStack, method: string): TerraformStack {
  if (!TerraformStack.isStack(stack)) throw new Error(`StatefulTesting.${method} needs a TerraformStack. Pass the stack itself.`);
  return stack;
}
