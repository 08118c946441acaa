import { differences } from './compare';
import { ItemIndex, Leaf } from './item-index';
import { commonDocument, commonSpelling, isEmpty } from './rewrites';
import { isJsonObject, Json, Path } from '../../core/json';
import { writeJson } from '../../core/json-write';
import { once } from '../../core/lazy';
import { holdsMask, masks, visibleEnds } from '../../core/mask';

/**
 * Reorders `real` so that as many elements as possible are at the index of a desired element that they match, as `holds` decides.
 * The other elements fill the gaps. This is a bipartite matching, found with augmenting paths.
 */
export function inOrderOf(
  desired: readonly Json[],
  real: readonly Json[],
  candidatesFor: (desired: Json, place: number) => readonly number[],
  holds: (desired: Json, real: Json, place: number) => boolean,
): Json[] {
  const byText = new Map(real.map((item, index) => [writeJson(item), index]));
  const places = new Map<number, number>();
  // A matched element never becomes free again, so each list of candidates is searched from its first free element.
  const starts = new Map<readonly number[], number>();
  const firstFree = (candidates: readonly number[], fits: (index: number) => boolean): number | undefined => {
    let at = starts.get(candidates) ?? 0;
    while (places.has(candidates[at])) at++;
    starts.set(candidates, at);
    while (at < candidates.length && (places.has(candidates[at]) || !fits(candidates[at]))) at++;
    return candidates[at];
  };
  // A failed search changes nothing, so the next search can skip the elements that it tried.
  const tried = new Set<number>();
  const assign = (place: number): boolean => {
    const item = desired[place];
    const fits = (index: number): boolean => holds(item, real[index], place);
    const displaces = (index: number): boolean =>
      places.has(index) && !tried.has(index) && fits(index) && tried.add(index) && assign(places.get(index) as number);
    let found = byText.get(writeJson(item));
    if (found === undefined || places.has(found)) {
      const candidates = candidatesFor(item, place);
      found = firstFree(candidates, fits) ?? candidates.find(displaces);
    }
    if (found !== undefined) places.set(found, place);
    return found !== undefined;
  };
  desired.forEach((_, place) => assign(place) && tried.clear());
  const placed = new Map([...places].map(([index, place]) => [place, real[index]]));
  const others = real.filter((_, index) => !places.has(index));
  return [...desired.flatMap((_, place) => (placed.has(place) ? [placed.get(place) as Json] : others.splice(0, 1))), ...others];
}

/** Gives a function that finds for each item the index of a real item of its own, which matches every key that the item sets. */
export function placesAmong(real: readonly Json[]): (items: readonly Json[]) => (number | undefined)[] {
  // Most items are where they were, and need no index.
  const candidates = once(() => indexBySpelling(real));
  return (items) => {
    const taken = new Set<number>();
    return items.map((item, index) => {
      const holds = (at: number): boolean =>
        at < real.length && !taken.has(at) && differences(item, real[at]).every((it) => masks(it.desired, it.real));
      const at = holds(index) ? index : candidates()(item, () => true).find(holds);
      if (at !== undefined) taken.add(at);
      return at;
    });
  };
}

/**
 * Indexes a list, so that long lists need not be compared pair by pair. The function that it returns gives the indexes of the real
 * elements that may be a rewritten form of a desired one. Its `counts` says whether a path in the element is compared.
 */
export function indexBySpelling(real: readonly Json[]): (desired: Json, counts: (path: Path) => boolean) => readonly number[] {
  const leaves = real.map((item) => leavesOf(item));
  /** For each place that has masks, how many characters they show at each end. */
  const shown = new Map<string, number[][]>();
  const masksIn = (item: readonly SpeltLeaf[]): Leaf[] => item.filter(({ value }) => holdsMask(value)).map(({ place, value }) => {
    const [start, end] = visibleEnds(value) ?? ['', ''];
    const known = shown.get(place) ?? [];
    const isKnown = known.some(([first, last]) => first === start.length && last === end.length);
    if (!isKnown) shown.set(place, [...known, [start.length, end.length]]);
    return { place, key: maskKey(place, start, end) };
  });
  const index = new ItemIndex(leaves.map((item) => [...item, ...masksIn(item)]));
  const withMasks = ({ place, key, value }: SpeltLeaf): Leaf => ({
    place,
    key,
    otherKeys: typeof value === 'string'
      ? shown.get(place)?.map(([first, last]) => maskKey(place, value.slice(0, first), value.slice(value.length - last)))
      : undefined,
  });
  const isHidden = (path: Path): boolean => shown.size > 0 && [...path.keys()].some((length) => shown.has(placeOf(path.slice(0, length))));
  // The items of an inner list share one place, so another item may fill it.
  const isPresent = (path: Path, place: string): boolean => path.every((step) => typeof step === 'string') && index.isInEveryItem(place);
  return (desired, counts) => index.holding(leavesOf(desired).filter(({ path, place, value, isOpaque }) =>
    !isOpaque && !isHidden(path) && (!isEmpty(value) || isPresent(path, place)) && counts(path)).map(withMasks));
}

interface SpeltLeaf extends Leaf {
  readonly path: Path;
  readonly value: Json;
  /** It is JSON text that holds a mask. That mask may stand for a part of the whole text, so it is not taken apart. */
  readonly isOpaque: boolean;
}

/** The strings, numbers and booleans, with those in JSON text. */
function leavesOf(given: Json, path: Path = []): SpeltLeaf[] {
  const document = typeof given === 'string' ? commonDocument(given) : undefined;
  const isOpaque = document !== undefined && holdsMask(given);
  const value = isOpaque ? given : document ?? given;
  if (isJsonObject(value)) return Object.entries(value).flatMap(([key, item]) => leavesOf(item, [...path, key]));
  if (Array.isArray(value)) return value.flatMap((item, index) => leavesOf(item, [...path, index]));
  if (value === null) return [];
  const place = placeOf(path);
  return [{ path, place, key: `${place}=${commonSpelling(value)}`, value, isOpaque }];
}

function maskKey(place: string, start: string, end: string): string {
  return `${place}~${JSON.stringify([start, end])}`;
}

/** An inner list may be in any order, and a key in JSON text may be in any case. */
function placeOf(path: Path): string {
  return JSON.stringify(path.map((step) => (typeof step === 'number' ? 0 : step.toLowerCase())));
}
