import { TerraformStack } from 'cdktf';
import { snapshotOf } from './private/snapshot';

/** Helps with unit tests of a stack, beside CDKTF's `Testing`. */
export class StatefulTesting {
  /**
   * The stack as short JSON text, for a snapshot test. It changes when a schema, a handler or a script does.
   *
   * It leaves out the wiring of maps and strings, the `terraform` block, other providers' configuration, and values marked as secret.
   */
  public static snapshot(stack: TerraformStack): string {
    if (!TerraformStack.isStack(stack)) throw new Error('StatefulTesting.snapshot needs a TerraformStack. Give it the stack itself.');
    return snapshotOf(stack);
  }

  private constructor() {}
}
