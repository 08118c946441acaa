import { hashOf } from '../core/json-write';
import { isKnown, toJson } from '../protocol/convert';
import { Attributes, Value } from '../protocol/value';

/**
 * Detects that `ignore_changes` has affected a part of a configuration. Terraform validates the configuration as it was written, then
 * applies `ignore_changes`, and then plans. So a value that is planned but was never validated has parts that come from state.
 */
export class WrittenValues {
  private readonly digests = new Set<string | undefined>();

  public constructor(private readonly partOf: (config: Attributes) => Value) {}

  public add(config: Attributes): void {
    this.digests.add(this.digestOf(config));
  }

  public isIgnoredIn(config: Attributes): boolean {
    const digest = this.digestOf(config);
    return this.digests.size > 0 && digest !== undefined && !this.digests.has(digest);
  }

  private digestOf(config: Attributes): string | undefined {
    try {
      const values = [this.partOf(config), config.construct ?? null];
      return isKnown(values) ? hashOf(toJson(values)) : undefined;
    } catch {
      // Validation has reported a value that cannot be read.
      return undefined;
    }
  }
}
