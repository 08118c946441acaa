import { outsideLists, restored } from './compare';
import { digestMark, learnedFrom, lessonsOf, marksAt } from './learned';
import { ObjectRecord } from './record';
import { equalJson, isJsonObject, Json, Path } from '../core/json';
import { holdsMask } from '../core/mask';
import { valueAt } from '../core/paths';

/*
 * A configuration that equals refreshed state plans nothing, so `applied` never gets a drifted value that the user has written down or
 * ignores. Such a value is still in state at the next refresh, which notes it as *held*.
 */

/** So that state stays small while a value keeps drifting. */
const MOST_HELD = 16;

/** For a record as state holds it, before a refresh. */
export function withHeld(object: ObjectRecord): ObjectRecord {
  const { applied, observed, updateFailed, learned } = object;
  const held = (updateFailed ? [] : driftedPaths(applied, observed)).map((path) => ({ path, mark: markFor(observed, path) }));
  if (held.every(({ path, mark }) => marksAt(learned, path)(mark))) return object;
  const lessons = lessonsOf(learned);
  const earlier = lessons.filter(({ mark }) => mark.startsWith('held:'));
  return { ...object, learned: learnedFrom([...lessons.filter((it) => !earlier.includes(it)), ...earlier.slice(-MOST_HELD), ...held]) };
}

/** Whether the object has held what `value` has at this path, or in the list that the path leads into. */
export function wasHeld({ learned }: Pick<ObjectRecord, 'learned'>, value: Json, path: Path): boolean {
  const has = marksAt(learned, outsideLists(path));
  return has('held:') && has(markFor(value, outsideLists(path)));
}

/** The applied value, with each held value that the object still has. */
export function acceptedValue(object: ObjectRecord): Json {
  const { applied, observed } = object;
  const isAccepted = (path: Path): boolean => valueAt(observed, path) !== null && wasHeld(object, observed, path);
  return restored(applied, observed, driftedPaths(applied, observed).filter(isAccepted));
}

function markFor(value: Json, path: Path): ReturnType<typeof digestMark> {
  return digestMark('held', valueAt(value, path));
}

function driftedPaths(applied: Json | undefined, observed: Json | undefined, path: Path = []): Path[] {
  if (!isJsonObject(applied) || !isJsonObject(observed)) return equalJson(applied, observed) || holdsMask(observed) ? [] : [path];
  return Object.keys(applied).flatMap((key) => driftedPaths(applied[key], observed[key], [...path, key]));
}
