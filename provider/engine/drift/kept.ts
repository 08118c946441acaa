import { isHidden } from './baseline';
import { isIgnored, nameOf, outsideLists } from './compare';
import { DriftDetector } from './detector';
import { marksAt, propertyAt } from './learned';
import { Lifecycle } from '../lifecycle';
import { indexBySpelling, placesAmong } from './list-order';
import { match } from './match';
import { mergeOver } from '../outputs';
import { ObjectRecord } from '../record';
import { isForeign, removable } from './unset';
import { DiagnosticError } from '../../core/diagnostic';
import { dict, equalJson, isJsonObject, Json, Path, pruned } from '../../core/json';
import { writeJson } from '../../core/json-write';
import { isMask } from '../../core/mask';
import { isListed, valueAt } from '../../core/paths';
import { GONE, Request } from '../../handlers/handler';

/* An update changes only what the plan shows. This file adds the real values that it must keep, and takes out the masks. */

type Applied = Pick<ObjectRecord, 'applied' | 'learned'>;

export interface Prepared {
  readonly request: Request;
  /** The keys that update is not given, because their real values are hidden. */
  readonly omitted: readonly Path[];
}

/**
 * The request for an update, with the kept values in both `desired` and `previous`, so that neither a handler that writes the whole value
 * nor one that compares the two changes them. They are read afresh, as a saved plan may be old. `settable` gives the part of a real value
 * that update can be sent.
 *
 * A typed resource keeps the unset properties that have not drifted, because its plan does not show them as removed.
 */
export async function withKept(
  request: Request,
  object: ObjectRecord,
  lifecycle: Lifecycle,
  detector: DriftDetector,
  settable: (real: Json) => Json,
): Promise<Prepared> {
  if (!lifecycle.can('read')) return { request, omitted: [] };
  const { applied, observed, outputs } = object;
  const { declaredAt, settings: { ignore_drift: ignored = [] } } = detector.rules;
  const { updateReplaces } = detector.facts;
  const replacesObject = updateReplaces === 'object';
  const set = removable(object, declaredAt !== undefined);
  const prepare = (found: Json): Prepared => {
    const real = settable(found);
    const omitted: Path[] = [];
    const complete = (value: Json, hidden: Path[]): Json => {
      const own = ignored.length > 0 ? withIgnored(value, object, real, detector, hidden) : value;
      const whole = isForeign(object) || declaredAt ? withUnset(own, real, set, [], hidden) : own;
      hidden.push(...copiedMasks(value, object, real));
      return omitting(whole, hidden);
    };
    const desired = complete(request.desired, omitted);
    const kept = Object.keys(isJsonObject(desired) ? desired : {})
      .filter((key) => !Object.hasOwn(request.desired as object, key) && !Object.hasOwn(request.writeOnly ?? {}, key));
    const previous = complete(set ?? dict(), []);
    const isGiven = ([key]: Path): boolean => Object.hasOwn(request.writeOnly ?? {}, key);
    return { request: { ...request, kept, desired, previous }, omitted: omitted.filter((path) => !isGiven(path)) };
  };

  let prepared = prepare(isJsonObject(observed) ? mergeOver(observed, outputs) : observed);
  // Where `applied` was inferred, it has the server's choices, so `outputs` does not repeat them.
  const mayLackKept = isForeign(object) || object.isInferred === true;
  if (mayLackKept || ignored.length > 0 || replacesObject || !equalJson(prepared.request.desired, request.desired)) {
    const found = await lifecycle.read({ id: object.id, desired: applied, outputs });
    if (found !== GONE) prepared = prepare(found);
  }
  // A PUT replaces the object, and any request replaces a list. A property of our own object that was never set has never been sent.
  const lost = prepared.omitted.filter((path) => updateReplaces !== 'nothing' && detector.updateTakes(path)
    && (replacesObject || outsideLists(path).length < path.length) && (isForeign(object) || valueAt(request.desired, path) !== null));
  if (lost.length === 0) return prepared;
  throw new DiagnosticError(
    `${lifecycle.name}: update would erase ${lost.map((path) => nameOf({ path })).join(', ')}`,
    'Read gives it only masked or with a secret in it, so it cannot be sent back, and the request replaces what it leaves out. '
    + 'Nothing was changed. Set its real value in the configuration.',
  );
}

/** Like `withKept`, for a map. It has no unset properties, so it keeps only the keys in `ignoreDrift`. */
export async function withIgnoredKeys(request: Request, lifecycle: Lifecycle, ignored: readonly string[] = []): Promise<Request> {
  const { id, desired, previous = desired } = request;
  const real = ignored.length > 0 && lifecycle.can('read') ? await lifecycle.read({ id, desired: previous }) : GONE;
  if (real === GONE) return request;
  const detector = new DriftDetector({ settings: { ignore_drift: ignored } }, lifecycle);
  const keep = (value: Json): Json => {
    const hidden: Path[] = [];
    return omitting(withIgnored(value, { applied: previous }, real, detector, hidden), hidden);
  };
  return { ...request, desired: keep(desired), previous: keep(previous) };
}

/** `desired`, with the real value at each path of `ignoreDrift` that the user has not edited. The paths of hidden ones go into `hidden`. */
function withIgnored(desired: Json, object: Applied, real: Json, detector: DriftDetector, hidden: Path[]): Json {
  const visit = (wanted: Json | undefined, applied: Json | undefined, actual: Json | undefined, path: Path): Json | undefined => {
    if (isIgnored(path, detector.rules.settings.ignore_drift)) {
      if (!equalJson(wanted, applied)) return wanted;
      if (actual === undefined || actual === null) return marksAt(object.learned, path)('shown') ? actual : wanted;
      if (!isHidden(actual)) return actual;
      // Nothing shows that the value behind the mask is not ours.
      if (wanted !== undefined && match(wanted, actual, { known: () => ['mask'] }).differences.length === 0) return wanted;
      hidden.push(path);
      return wanted;
    }
    if (isJsonObject(wanted) && isJsonObject(applied) && isJsonObject(actual)) {
      const keys = [...new Set([...Object.keys(wanted), ...Object.keys(actual)])];
      return dict(keys.map((key) => [key, visit(wanted[key], applied[key], actual[key], [...path, key])] as const)
        .filter((entry): entry is [string, Json] => entry[1] !== undefined));
    }
    if (!Array.isArray(wanted) || !Array.isArray(applied) || !Array.isArray(actual)) return wanted;
    const sources = sourcesOf(wanted, applied);
    const items = realItems(applied, actual, detector, path);
    return wanted.map((item, index) => {
      const at = sources[index];
      return at === undefined || items[at] === undefined ? item : visit(item, applied[at], items[at], [...path, index]) ?? item;
    });
  };
  return visit(desired, object.applied, real, []) as Json;
}

/** For each desired item, the index of the applied item that it was: an equal one, or else the one that was edited in its place. */
function sourcesOf(desired: readonly Json[], applied: readonly Json[]): (number | undefined)[] {
  const byText = new Map<string, number[]>();
  [...applied.keys()].reverse().forEach((index) => {
    const text = writeJson(applied[index]);
    byText.set(text, byText.get(text) ?? []).get(text)?.push(index);
  });
  const equal = desired.map((item) => byText.get(writeJson(item))?.pop());
  const taken = new Set(equal);
  return equal.map((at, index) => at ?? (index < applied.length && !taken.has(index) ? index : undefined));
}

/** For each applied item, the real item that stands for it. */
function realItems(applied: Json[], real: Json[], detector: DriftDetector, path: Path): (Json | undefined)[] {
  const tolerance = detector.lenient();
  if (applied.length === real.length) return match(applied, real, tolerance, path).arranged as Json[];
  const [free, candidates] = [new Set(real.keys()), indexBySpelling(real)];
  return applied.map((item, index) => {
    const at = candidates(item, (inner) => !isListed(tolerance.ignored, [...path, index, ...inner]))
      .find((other) => free.has(other) && match(item, real[other], tolerance, [...path, index]).differences.length === 0);
    return at !== undefined && free.delete(at) ? real[at] : undefined;
  });
}

/** `desired`, plus each key of `real` that is in neither `desired` nor `set`. The paths of hidden ones go into `hidden` instead. */
function withUnset(desired: Json, real: Json | undefined, set: Json | undefined, path: Path, hidden: Path[]): Json {
  if (Array.isArray(desired) && Array.isArray(real)) return itemsWithUnset(desired, real, set, path, hidden);
  if (!isJsonObject(desired) || !isJsonObject(real)) return desired;
  const before = isJsonObject(set) ? set : dict<Json>();
  const unset = Object.entries(real).filter(([key]) => !Object.hasOwn(desired, key) && !Object.hasOwn(before, key));
  hidden.push(...unset.filter(([, value]) => isHidden(value)).map(([key]) => [...path, key]));
  const own = Object.entries(desired).map(([key, value]): [string, Json] =>
    [key, withUnset(value, real[key], before[key], [...path, key], hidden)]);
  return dict([...own, ...unset.filter(([, value]) => !isHidden(value))]);
}

/** List items have no IDs, so a desired item keeps unset keys only if some real item matches every key that it sets. */
function itemsWithUnset(desired: Json[], real: Json[], set: Json | undefined, path: Path, hidden: Path[]): Json[] {
  if (!desired.some(isJsonObject)) return desired;
  const placesOf = placesAmong(real);
  const setItems = Array.isArray(set) ? new Map(placesOf(set).map((at, index) => [at, set[index]])) : undefined;
  return placesOf(desired).map((at, index) => (at === undefined || setItems?.has(at) === false
    ? desired[index]
    : withUnset(desired[index], real[at], setItems?.get(at), [...path, index], hidden)));
}

/**
 * The keys of `desired` whose masks came from read and not from the user, by way of an import, generated configuration or
 * `ignore_changes`.
 */
function copiedMasks(desired: Json, object: ObjectRecord, real: Json): Path[] {
  const found = masksIn(desired);
  if (found.length === 0) return [];
  const keyOf = ([path, mask]: [Path, string]): string => JSON.stringify([propertyAt(path), mask]);
  const masked = new Set(masksIn(real).map(([path]) => propertyAt(path)));
  const applied = new Set(masksIn(object.applied).map(keyOf));
  const seen = new Set([...masksIn(object.observed), ...masksIn(real)].map(keyOf));
  return found.filter((entry) => {
    const has = marksAt(object.learned, entry[0]);
    const isOurs = !isForeign(object) && !has('mask') && !has('unsent');
    return masked.has(propertyAt(entry[0])) && (applied.has(keyOf(entry)) ? !isOurs : seen.has(keyOf(entry)));
  }).map(([path]) => path.slice(0, path.map((step) => typeof step).lastIndexOf('string') + 1)).filter((path) => path.length > 0);
}

function masksIn(value: Json, path: Path = []): [Path, string][] {
  if (Array.isArray(value)) return value.flatMap((item, index) => masksIn(item, [...path, index]));
  if (isJsonObject(value)) return Object.entries(value).flatMap(([key, item]) => masksIn(item, [...path, key]));
  return isMask(value) ? [[path, value]] : [];
}

function omitting(value: Json, paths: readonly Path[]): Json {
  const dropped = new Set(paths.map((path) => JSON.stringify(path)));
  return paths.length === 0 ? value : pruned(value, (path) => typeof path.at(-1) === 'string' && dropped.has(JSON.stringify(path)));
}
