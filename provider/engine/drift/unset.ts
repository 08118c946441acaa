import { placesAmong } from './list-order';
import { ObjectRecord } from '../record';
import { dict, equalJson, isJsonObject, Json } from '../../core/json';

/* An *unset* property is one that the real object has, and that no apply has set. */

/** Whether the object was imported or adopted, so that it may have values that we were never given. */
export function isForeign({ origin, wasImported }: ObjectRecord): boolean {
  return origin === 'imported' || wasImported === true;
}

/** Whether the object keeps all of its unset properties, whatever becomes of them. */
export function keepsUnset(object: ObjectRecord): boolean {
  return isForeign(object) && !object.ownsUnset;
}

/** Whether the object is compared only where the configuration says something. */
export function isComparedPartly({ origin, ownsUnset }: Pick<ObjectRecord, 'origin' | 'ownsUnset'>): boolean {
  return origin === 'imported' && !ownsUnset;
}

/**
 * The value whose keys an update removes if the configuration lacks them: what the last apply set, and with `isTyped` also the unset
 * values that have drifted. There is none for an imported object that keeps them all.
 */
export function removable(object: ObjectRecord, isTyped: boolean): Json | undefined {
  const { applied, observed, isInferred } = object;
  if (isComparedPartly(object)) return undefined;
  if (isInferred) return observed;
  return isTyped ? withAdded(applied, observed, !keepsUnset(object)) : applied;
}

function withAdded(applied: Json, observed: Json, ownsUnset: boolean): Json {
  // The items of a set are sorted by their content, so an index may name another item in each of the two.
  if (Array.isArray(applied) && Array.isArray(observed)) {
    if (applied.length === observed.length && keyCount(observed) > keyCount(applied)) return observed;
    if (!ownsUnset || equalJson(applied, observed)) return applied;
    return placesAmong(observed)(applied).map((at, index) =>
      (at === undefined ? applied[index] : withAdded(applied[index], observed[at], ownsUnset)));
  }
  if (!isJsonObject(applied) || !isJsonObject(observed)) return applied;
  const own = Object.entries(applied).map(([key, it]) => [key, withAdded(it, observed[key], ownsUnset)] as const);
  return dict([...Object.entries(observed), ...own]);
}

function keyCount(value: Json): number {
  if (Array.isArray(value)) return value.reduce((sum: number, item) => sum + keyCount(item), 0);
  return isJsonObject(value) ? Object.keys(value).length + keyCount(Object.values(value)) : 0;
}
