import { Ignored } from './observe';
import { hashOf } from '../../core/json-write';
import { isKnown, toJson } from '../../protocol/convert';
import { Attributes, Value } from '../../protocol/value';

/**
 * Detects what `ignore_changes` has replaced in the configuration of a map or string. Other types need not know, but here the real value
 * is an argument too, and state keeps the one from the create. Terraform validates a configuration as it was written, and plans it with
 * values from state. So a configuration that is planned but was never validated has such values.
 */
export class WrittenConfigs {
  private readonly digests = new Set<string | undefined>();

  public add(config: Attributes): void {
    for (const part of Object.values(partsOf(config))) this.digests.add(digestOf(part));
  }

  public ignoredIn(config: Attributes): Ignored {
    const { desired, observation, others, whole } = partsOf(config);
    const isNew = (part: Value): boolean => this.digests.size > 0 && digestOf(part) !== undefined && !this.digests.has(digestOf(part));
    // Another instance may have been written with the same part, but hardly with the same whole.
    const isChanged = isNew(whole);
    return { desired: isNew(desired) || (isChanged && isNew(others)), observation: isNew(observation) || (isChanged && !isNew(others)) };
  }
}

function partsOf({ real = null, gone = null, ...rest }: Attributes): Record<'desired' | 'observation' | 'others' | 'whole', Value> {
  const { desired = null, construct = null } = rest;
  return { desired: [construct, desired], observation: [construct, real, gone], others: rest, whole: { ...rest, real, gone } };
}

function digestOf(part: Value): string | undefined {
  return isKnown(part) ? hashOf(toJson(part)) : undefined;
}
