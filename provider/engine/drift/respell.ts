import { outsideLists } from './compare';
import { changedPaths, isUnknown } from '../decide';
import { DriftDetector } from './detector';
import { digestMark, marksAt } from './learned';
import { match } from './match';
import { ObjectRecord } from '../record';
import { Rewrite, REWRITES } from './rewrites';
import { isComparedPartly } from './unset';
import { equalJson, isJsonObject, Json, mapValues, Path } from '../../core/json';
import { valueAt } from '../../core/paths';
import { isAttributes, isKnown } from '../../protocol/convert';
import { Value } from '../../protocol/value';

/**
 * The desired value without the edits that change only a spelling, such as "Alice" to "alice" where case does not count. Each such
 * part gets its value from state, so that it plans nothing.
 *
 * The schema and `normalize` always say which edits those are. A learned rewrite counts only if the new value is exactly what read
 * gives.
 *
 * `mayNormalize` says that the handler's settings are known, so that `normalize` can be run.
 */
export async function respelled(
  object: ObjectRecord,
  desired: Value,
  detector: DriftDetector,
  mayNormalize: boolean,
): Promise<Value> {
  const { applied, observed, outputs } = object;
  const isPartial = isComparedPartly(object);
  // Terraform reformats JSON text when it generates the configuration for an import.
  const generated: Rewrite[] = object.origin === 'imported' && object.ownsUnset ? ['json'] : [];
  const isRespelling = (wanted: Json, stored: Json, path: Path): boolean => {
    const isAsRead = object.learned !== undefined && (equalJson(valueAt<Json>(outputs, path), wanted)
      || (Array.isArray(wanted) && marksAt(object.learned, path)(digestMark('list', wanted))));
    const learnedAt = (at: Path): Rewrite[] => REWRITES.filter(marksAt(object.learned, at)).filter((name) => name !== 'mask');
    const tolerance = {
      known: (at: Path) => [...detector.tolerance(undefined).known(at), ...generated, ...isAsRead ? learnedAt(at) : []],
    };
    const { differences, rewrites } = match(wanted, stored, tolerance, path);
    if (differences.length > 0 || rewrites.length === 0) return false;
    return isPartial || match(stored, wanted, tolerance, path).differences.length === 0;
  };
  const result = [observed, applied].reduce((value: Value, stored) => withStored(value, stored, isRespelling), desired);

  const edits = changedPaths(applied, result, isPartial);
  const canonical = mayNormalize && isKnown(result) && edits.length > 0 && await detector.canonical(applied, result as Json);
  if (!canonical) return result;
  return withStored(result, applied, (_wanted, _stored, path) => {
    const [before, after] = canonical.map((value) => valueAt(value, path));
    // What `normalize` leaves out is not compared, but an edit of it must still be sent.
    return outsideLists(path).length === path.length && after !== null && changedPaths(before, after, isPartial).length === 0;
  });
}

/** `wanted`, with the stored value in the place of each list or single value that `isSame` accepts. */
function withStored(wanted: Value, stored: Json, isSame: (wanted: Json, stored: Json, path: Path) => boolean, path: Path = []): Value {
  if (isUnknown(wanted) || wanted === null || stored === null) return wanted;
  if (isAttributes(wanted) && isJsonObject(stored)) {
    return mapValues(wanted, (item, key) => withStored(item, stored[key] ?? null, isSame, [...path, key]));
  }
  if (isKnown(wanted) && (equalJson(wanted as Json, stored) || isSame(wanted as Json, stored, path))) return stored;
  if (!Array.isArray(wanted) || !Array.isArray(stored) || wanted.length !== stored.length) return wanted;
  return wanted.map((item, index) => withStored(item, stored[index], isSame, [...path, index]));
}
