import { compare, outsideLists, restored } from './compare';
import { digestMark, learnedFrom, lessonsOf, Mark, marksAt } from './learned';
import { ObjectRecord } from '../record';
import { Json, Path } from '../../core/json';
import { holdsMask } from '../../core/mask';
import { valueAt } from '../../core/paths';

/*
 * A configuration that equals refreshed state plans nothing, so `applied` never gets a drifted value that the user has written down or
 * ignores. A refresh notes each drifted value that it *offers* to a plan. If that value is still in state at the next refresh, an apply has
 * left it alone, and it is *held*.
 */

/** So that state stays small while a value keeps drifting. */
const MOST_HELD = 16;

/** For a record that a refresh has just found, if a plan follows. */
export function withOffered(object: ObjectRecord): ObjectRecord {
  const { applied, observed, learned } = object;
  const offered = driftedPaths(applied, observed).map((path) => ({ path, mark: markFor('offered', observed, path) }));
  return { ...object, learned: learnedFrom([...lessonsOf(learned), ...offered]) };
}

/** For a record as state holds it, before a refresh. */
export function withHeld(object: ObjectRecord): ObjectRecord {
  const { applied, observed, updateFailed, learned } = object;
  const lessons = lessonsOf(learned);
  if (!lessons.some(({ mark }) => mark.startsWith('offered:'))) return object;
  const held = (updateFailed ? [] : driftedPaths(applied, observed))
    .filter((path) => marksAt(learned, path)(markFor('offered', observed, path)))
    .map((path) => ({ path, mark: markFor('held', observed, path) }));
  const earlier = lessons.filter(({ mark }) => mark.startsWith('held:')).slice(-MOST_HELD);
  return { ...object, learned: learnedFrom([...lessons.filter(({ mark }) => !/^(held|offered):/.test(mark)), ...earlier, ...held]) };
}

/** Whether the object has held what `value` has at this path, or in the list that the path leads into. */
export function wasHeld({ learned }: Pick<ObjectRecord, 'learned'>, value: Json, path: Path): boolean {
  const has = marksAt(learned, outsideLists(path));
  return has('held:') && has(markFor('held', value, outsideLists(path)));
}

/** The applied value, with each held value that the object still has. */
export function acceptedValue(object: ObjectRecord): Json {
  const { applied, observed } = object;
  const isAccepted = (path: Path): boolean => valueAt(observed, path) !== null && wasHeld(object, observed, path);
  return restored(applied, observed, driftedPaths(applied, observed).filter(isAccepted));
}

function markFor(kind: 'offered' | 'held', value: Json, path: Path): Mark {
  return digestMark(kind, valueAt(value, path));
}

function driftedPaths(applied: Json, observed: Json): Path[] {
  return compare(applied, observed, { stopsAtLists: true }).filter(({ real }) => !holdsMask(real)).map(({ path }) => path);
}
