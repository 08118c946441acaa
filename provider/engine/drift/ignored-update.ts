import { Difference, nameOf, outsideLists, overlap } from './compare';
import { changedPaths } from '../decide';
import { confirmed, DriftDetector } from './detector';
import { placesAmong } from './list-order';
import { match, Tolerance } from './match';
import { mergeOver } from '../outputs';
import { ObjectRecord } from '../record';
import { explain, isEmpty, Rewrite } from './rewrites';
import { isComparedPartly } from './unset';
import { Decimal } from '../../core/decimal';
import { equalJson, Json, JsonObject, Path } from '../../core/json';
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
  const edits = changedPaths(old, desired, isComparedPartly(before)).filter((path) => !isIgnored(path));
  if (edits.length === 0) return [];

  const [learned, strict] = [detector.tolerance(before.learned), strictly(detector)];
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
  const hasMoved = once(() => movedIn(detector.rules.declaredAt ? mergeOver(old as JsonObject, before.outputs) : old, desired));
  const byRoot = new Map<string, Path[]>();
  for (const path of edits) {
    const key = JSON.stringify(outsideLists(path));
    byRoot.set(key, byRoot.get(key) ?? []).get(key)?.push(path);
  }
  const left = [...byRoot.values()].flatMap((paths): Difference[] => {
    const root = outsideLists(paths[0]);
    const [wanted, found] = [valueAt(desired, root), valueAt(real, root)];
    const inside = (list: Json, path: Path): Json => valueAt(list, path.slice(root.length));
    const stuckIn = (list: Json): Difference[] => paths.map((path) => ({ path, real: inside(list, path), desired: valueAt(desired, path) }))
      .filter(({ path, real: value }) => isMissed(path, value) && isAsBefore(path, value));
    if (paths[0].length === root.length) return stuckIn(found);

    // In a list, an index names one item of the old value and perhaps another of the new one.
    const asWanted = match(wanted, found, strict, root);
    if (asWanted.differences.length === 0) return stuckIn(asWanted.arranged).filter(({ path }) => !hasMoved()(path));
    const asOld = match(valueAt(old, root), found, learned, root).arranged;
    const isUntouched = equalJson(valueAt<Json>(before.outputs, root), found)
      || paths.every((path) => isAsBefore(path, inside(asOld, path)));
    return isUntouched ? [{ path: root, real: found, desired: wanted }] : stuckIn(match(wanted, found, detector.lenient(), root).arranged);
  });

  const canonical = left.some((it) => it.desired !== null) && await detector.canonical(desired, real);
  if (!canonical) return left;
  const different = confirmed(match(desired, real, strict).differences, match(...canonical, strict).differences);
  return left.filter((it) => it.desired === null || different.some(({ path }) => overlap(path, it.path)));
}

/** Gives a test of whether a path leads through an item of `old` that `desired` has at another index. */
function movedIn(old: Json, desired: Json): (path: Path) => boolean {
  const moved = new Map<Json[], Set<unknown>>();
  return (path) => path.some((step, depth) => {
    const [was, wanted] = [old, desired].map((value) => valueAt(value, path.slice(0, depth)));
    if (!Array.isArray(was) || !Array.isArray(wanted)) return false;
    if (!moved.has(wanted)) moved.set(wanted, new Set(placesAmong(was)(wanted).filter((at, index) => at !== index)));
    return moved.get(wanted)!.has(step);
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
