import { Difference } from './compare';
import { indexBySpelling, inOrderOf } from './list-order';
import { explain, Rewrite } from './rewrites';
import { dict, equalJson, isJsonObject, Json, Path } from '../../core/json';
import { matchesPath } from '../../core/paths';

/** What may differ between two values that count as equal. */
export interface Tolerance {
  readonly ignored?: readonly string[];
  /** The rewrites that are known to happen at a path. */
  known(path: Path): readonly Rewrite[];
  /** The rewrites that may be assumed at a path, if they explain all of a difference there. */
  possible?(path: Path): readonly Rewrite[];
  /** The rewrites that explain exactly these two values, if any do. */
  exactly?(path: Path, desired: Json, real: Json): readonly Rewrite[] | undefined;
}

export interface Match {
  /** The differences that no rewrite explains. Paths are those of the desired value. */
  readonly differences: readonly Difference[];
  /** The rewrites that explain the rest. */
  readonly rewrites: readonly (Difference & { readonly rewrite: Rewrite })[];
  /** The real value, with its reordered lists in the desired order. */
  readonly arranged: Json;
}

/** Compares two values as `differences` in `compare.ts` does, but tolerates rewrites. */
export function match(desired: Json, real: Json, tolerance: Tolerance, path: Path = []): Match {
  const same = { differences: [], rewrites: [], arranged: real };
  if (isIgnored(path, tolerance) || equalJson(desired, real)) return same;
  if (isJsonObject(desired) && isJsonObject(real)) {
    const parts = Object.keys(desired).map((key) => [key, match(desired[key], real[key] ?? null, tolerance, [...path, key])] as const);
    const arranged = parts.filter(([key]) => key in real).map(([key, part]) => [key, part.arranged] as const);
    return joined(parts.map(([, part]) => part), dict([...Object.entries(real), ...arranged]));
  }
  if (Array.isArray(desired) && Array.isArray(real) && desired.length === real.length) return matchLists(desired, real, tolerance, path);
  const found = explain(desired, real, [...tolerance.known(path), ...tolerance.possible?.(path) ?? []])
    ?? tolerance.exactly?.(path, desired, real);
  const difference = { path, real, desired };
  return found ? { ...same, rewrites: found.map((rewrite) => ({ ...difference, rewrite })) } : { ...same, differences: [difference] };
}

function matchLists(desired: Json[], real: Json[], tolerance: Tolerance, path: Path): Match {
  // Without this cache, the work would multiply with each level of lists in lists.
  const seen = desired.map(() => new Map<Json, Match>());
  const at = (place: number, item: Json): Match => {
    const found = seen[place].get(item) ?? match(desired[place], item, tolerance, [...path, place]);
    seen[place].set(item, found);
    return found;
  };
  const inOrder = (items: readonly Json[]): Match => {
    const parts = items.map((item, place) => at(place, item));
    return joined(parts, parts.map(({ arranged }) => arranged));
  };
  const asGiven = inOrder(real);
  const isUnordered = tolerance.known(path).includes('order');
  const isExact = asGiven.differences.length + asGiven.rewrites.length === 0;
  if (isExact || !(isUnordered || tolerance.possible?.(path).includes('order'))) return asGiven;

  const index = indexBySpelling(real);
  const counts = (place: number) => (inner: Path): boolean =>
    ![...inner.keys(), inner.length].some((length) => isIgnored([...path, place, ...inner.slice(0, length)], tolerance));
  const holds = (_item: Json, candidate: Json, place: number): boolean => at(place, candidate).differences.length === 0;
  const moved = inOrder(inOrderOf(desired, real, (item, place) => index(item, counts(place)), holds));
  const isBetter = asGiven.differences.length === 0
    ? moved.differences.length === 0 && moved.rewrites.length < asGiven.rewrites.length
    : moved.differences.length < (isUnordered ? asGiven.differences.length : 1);
  return isBetter ? { ...moved, rewrites: [{ path, desired, real, rewrite: 'order' }, ...moved.rewrites] } : asGiven;
}

function isIgnored(path: Path, { ignored = [] }: Tolerance): boolean {
  return path.length > 0 && ignored.some((text) => matchesPath(text, path));
}

function joined(parts: readonly Match[], arranged: Json): Match {
  return { differences: parts.flatMap(({ differences }) => differences), rewrites: parts.flatMap(({ rewrites }) => rewrites), arranged };
}
