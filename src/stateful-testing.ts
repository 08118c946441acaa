import { TerraformStack } from 'cdktf';
import { snapshotOf } from './private/testing/snapshot';

/** Helpers for unit tests of a stack, which complement CDKTF's `Testing` class. */
export class StatefulTesting {
  /**
   * Returns a short JSON form of the stack, for a snapshot test. The text changes when a schema, a handler or a script changes.
   *
   * It leaves out the supporting resources of `StatefulMap` and `StatefulString`, the `terraform` block, the configuration of other
   * providers, and values that are marked as secret.
   */
  public static snapshot(stack: TerraformStack): string {
    if (!TerraformStack.isStack(stack)) throw new Error('StatefulTesting.snapshot needs a TerraformStack. Pass the stack itself.');
    return snapshotOf(stack);
  }

  private constructor() {}
}
