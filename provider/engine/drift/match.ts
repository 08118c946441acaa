import { compare, Difference, withDifferences } from './compare';
import { indexBySpelling, inOrderOf } from './list-order';
import { explain, Rewrite } from './rewrites';
import { equalJson, Json, Path } from '../../core/json';
import { isListed } from '../../core/paths';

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

/** Compares two values, and sorts their differences into those that a rewrite explains and the rest. */
export function match(desired: Json, real: Json, tolerance: Tolerance, path: Path = []): Match {
  const [differences, rewrites, moved]: [Difference[], Match['rewrites'][number][], Pick<Difference, 'path' | 'real'>[]] = [[], [], []];
  const scope = { ignored: tolerance.ignored, stopsAtLists: true };
  for (const difference of equalJson(desired, real) ? [] : compare(desired, real, scope, path)) {
    const { path: at, desired: wanted, real: actual } = difference;
    if (Array.isArray(wanted) && Array.isArray(actual) && wanted.length === actual.length) {
      const list = matchLists(wanted, actual, tolerance, at);
      list.differences.forEach((each) => differences.push(each));
      list.rewrites.forEach((each) => rewrites.push(each));
      if (list.arranged !== actual) moved.push({ path: at.slice(path.length), real: list.arranged });
      continue;
    }
    const found = explain(wanted, actual, [...tolerance.known(at), ...tolerance.possible?.(at) ?? []])
      ?? tolerance.exactly?.(at, wanted, actual);
    if (found) rewrites.push(...found.map((rewrite) => ({ ...difference, rewrite })));
    else differences.push(difference);
  }
  return { differences, rewrites, arranged: moved.length > 0 ? withDifferences(real, moved) : real };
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
    return {
      differences: parts.flatMap(({ differences }) => differences),
      rewrites: parts.flatMap(({ rewrites }) => rewrites),
      arranged: parts.every(({ arranged }, place) => arranged === real[place]) ? real : parts.map(({ arranged }) => arranged),
    };
  };
  const isUnordered = tolerance.known(path).includes('order');
  const mayMove = isUnordered || tolerance.possible?.(path).includes('order');
  if (!mayMove || real.every((item, place) => isExact(at(place, item)))) return inOrder(real);

  const index = indexBySpelling(real);
  const counts = (place: number) => (inner: Path): boolean => !isListed(tolerance.ignored, [...path, place, ...inner]);
  const holds = (_item: Json, candidate: Json, place: number): boolean => at(place, candidate).differences.length === 0;
  const moved = inOrder(inOrderOf(desired, real, (item, place) => index(item, counts(place)), holds));
  const reordered: Match = { ...moved, rewrites: [{ path, desired, real, rewrite: 'order' }, ...moved.rewrites] };
  if (isExact(moved)) return reordered;

  const asGiven = inOrder(real);
  const isBetter = asGiven.differences.length === 0
    ? moved.differences.length === 0 && moved.rewrites.length < asGiven.rewrites.length
    : moved.differences.length < (isUnordered ? asGiven.differences.length : 1);
  return isBetter ? reordered : asGiven;
}

function isExact({ differences, rewrites }: Match): boolean {
  return differences.length + rewrites.length === 0;
}
