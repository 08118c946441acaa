import { JsonObject } from '../core/json';
import { isAttributes } from '../protocol/convert';
import { Value } from '../protocol/value';

/** The values and files whose change runs update, apart from the desired value. A part is absent when its argument is not set. */
export interface Triggers<Part = JsonObject> {
  /** The `triggers` argument. */
  readonly values?: Part;
  /** The digest of each file, by its path. */
  readonly files?: Part;
}

export interface TriggerChange {
  readonly part: keyof Triggers;
  /** The key or the file. It is absent when the change is of the whole part. */
  readonly name?: string;
  /** `first` says that the part was not set before, so there is nothing to compare it with. */
  readonly how: 'first' | 'added' | 'removed' | 'changed' | 'unknown';
}

/** A part that is no longer set is not a change: the user has stopped watching it. */
export function changedTriggers(before: Triggers = {}, after: Triggers<Value> = {}): TriggerChange[] {
  return (['values', 'files'] as const).flatMap((part): TriggerChange[] => {
    const [old, next] = [before[part], after[part]];
    if (next === undefined) return [];
    if (old === undefined) return isAttributes(next) && Object.keys(next).length === 0 ? [] : [{ part, how: 'first' }];
    if (!isAttributes(next)) return [{ part, how: 'unknown' }];
    return [...new Set([...Object.keys(old), ...Object.keys(next)])].sort().flatMap((name) => {
      const [was, is] = [old[name] ?? null, next[name] ?? null];
      if (was === is) return [];
      return [{ part, name, how: is === null ? 'removed' : typeof is !== 'string' ? 'unknown' : was === null ? 'added' : 'changed' }];
    });
  });
}
