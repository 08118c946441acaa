import { Difference, differences, nameOf, outsideLists, overlap } from './compare';
import { changedPaths } from '../decide';
import { confirmed, DriftDetector } from './detector';
import { placesAmong } from './list-order';
import { match, Tolerance } from './match';
import { mergeOver } from '../outputs';
import { ObjectRecord } from '../record';
import { explain, isEmpty, Rewrite } from './rewrites';
import { isComparedPartly, removable } from './unset';
import { Decimal } from '../../core/decimal';
import { equalJson, isJsonObject, Json, JsonObject, mapValues, Path } from '../../core/json';
import { writeJson } from '../../core/json-write';
import { once } from '../../core/lazy';
import { holdsMask } from '../../core/mask';
import { isListed, valueAt } from '../../core/paths';

/**
 * The paths that an update was meant to change, and that read still gives as they were `before` it. A removed key has null as its desired
 * value. What was learned of the old value helps to recognise that value, and never excuses it.
 */
export async function unchangedBy(before: ObjectRecord, sent: Json, real: Json, detector: DriftDetector): Promise<Difference[]> {
  const [old, desired] = [before.observed, sent].map((value) => detector.comparable(value));
  const isIgnored = (path: Path): boolean => isListed(detector.rules.settings.ignore_drift, path);
  const editsOf = (was: Json, wanted: Json, root?: Path): Path[] =>
    changedPaths(was, wanted, isComparedPartly(before), root).filter((path) => !isIgnored(path));
  const edits = editsOf(old, desired);
  if (edits.length === 0) return [];

  const [learned, strict] = [detector.tolerance(before.learned), strictly(detector)];
  const inAnyOrder: Tolerance = { ...strict, possible: () => ['order'] };
  const isAsBefore = (path: Path, found: Json): boolean => {
    const [was, output] = [valueAt(old, path), valueAt<Json>(before.outputs, path)];
    const isOutput = output !== null && (was === null || outsideLists(path).length === path.length) && equalJson(output, found);
    return isOutput || match(was, found, learned, path).differences.length === 0;
  };
  const isMissed = (path: Path, found: Json): boolean => {
    const wanted = valueAt(desired, path);
    if (wanted !== null) return match(wanted, found, strict, path).differences.length > 0;
    return !isEmpty(found) && !holdsMask(found) && !equalJson(found, detector.rules.declaredAt?.(path).default);
  };
  // A typed resource's outputs have its items in the same order, and with their masks.
  const full = once(() => (detector.rules.declaredAt ? mergeOver(old as JsonObject, before.outputs) : old));
  const applied = once(() => detector.comparable(removable(before, false) ?? null));
  const byRoot = new Map<string, Path[]>();
  for (const path of edits) {
    const key = JSON.stringify(outsideLists(path));
    byRoot.set(key, byRoot.get(key) ?? []).get(key)?.push(path);
  }
  const left = [...byRoot.values()].flatMap((paths): Difference[] => {
    const root = outsideLists(paths[0]);
    const [wanted, found] = [valueAt(desired, root), valueAt(real, root)];
    const inside = (list: Json, path: Path): Json => valueAt(list, path.slice(root.length));
    const missedIn = (list: Json, at: readonly Path[]): Difference[] =>
      at.map((path) => ({ path, real: inside(list, path), desired: valueAt(desired, path) })).filter((it) => isMissed(it.path, it.real));
    const stuckIn = (list: Json): Difference[] => missedIn(list, paths).filter((it) => isAsBefore(it.path, it.real));

    // In a list, an index names one item of the old value and perhaps another of the new one.
    const observed = valueAt(old, root);
    const asOld = once(() => match(observed, found, learned, root));
    // Once the items have changed, their order says nothing about whether the update had an effect.
    const asWanted = Array.isArray(wanted) && match(wanted, found, asOld().differences.length > 0 ? inAnyOrder : strict, root);
    if (asWanted && asWanted.differences.length === 0) {
      // Read has all that was sent, so only a removed key can be left. In a list that has drifted, an observed key may be the server's own.
      const ours = valueAt(applied(), root);
      const hasDrifted = ours !== null && differences(ours, observed).length > 0;
      const was = hasDrifted ? inPlacesOf(wanted, ours) : inPlacesOf(wanted, observed, valueAt(full(), root));
      return missedIn(asWanted.arranged, editsOf(was, wanted, root))
        .filter(({ path, real: value }) => match(inside(was, path), value, learned, path).differences.length === 0);
    }
    if (paths[0].length === root.length) return stuckIn(found);
    const isUntouched = equalJson(valueAt<Json>(before.outputs, root), found)
      || paths.every((path) => isAsBefore(path, inside(asOld().arranged, path)));
    return isUntouched ? [{ path: root, real: found, desired: wanted }] : stuckIn(match(wanted, found, detector.lenient(), root).arranged);
  });

  const canonical = left.some((it) => it.desired !== null) && await detector.canonical(desired, real);
  if (!canonical) return left;
  const different = confirmed(match(desired, real, strict).differences, match(...canonical, strict).differences);
  return left.filter((it) => it.desired === null || different.some(({ path }) => overlap(path, it.path)));
}

/**
 * `old`, with each item of a list at the index where `desired` has it. A new item counts as unchanged. `full` is `old` with its masks, and
 * with the keys that the server has added.
 */
function inPlacesOf(desired: Json | undefined, old: Json, full?: Json): Json {
  if (isJsonObject(desired) && isJsonObject(old)) {
    return mapValues(old, (part, key) => inPlacesOf(desired[key], part, valueAt(full, [key])));
  }
  if (!Array.isArray(desired) || !Array.isArray(old)) return old;
  const items = Array.isArray(full) && full.length === old.length ? full : old;
  const places = placesAmong(items)(desired);
  const [taken, texts] = [new Set(places), new Set(old.map(writeJson))];
  return desired.map((item, index) => {
    const at = places[index] ?? (old.length === desired.length && !taken.has(index) ? index : undefined);
    return at === undefined || texts.has(writeJson(item)) ? item : inPlacesOf(item, old[at], items[at]);
  });
}

/** Tolerates only what is declared, and the readings that could not show a change: a mask, an absent empty value, a rounded fraction. */
function strictly(detector: DriftDetector): Tolerance {
  return {
    ...detector.tolerance(undefined),
    exactly(path, desired, real): Rewrite[] | undefined {
      const isFraction = desired instanceof Decimal && desired.text.includes('.');
      const blind = (name: Rewrite): boolean => name === 'mask' || name === 'empty' || (name === 'float' && isFraction);
      return explain(desired, real, detector.learnableAt(path).filter(blind));
    },
  };
}

/** The keys that update was not given, and that read no longer gives. */
export function erased(omitted: readonly Path[], real: Json): string[] {
  return omitted.filter((path) => outsideLists(path).length === path.length && isEmpty(valueAt(real, path)))
    .map((path) => nameOf({ path }));
}
