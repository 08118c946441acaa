import { digestMark, forEveryItem, Learned, learnedFrom, Lesson, lessonsOf, Mark, marksAt, propertyAt } from './learned';
import { ObjectRecord } from '../record';
import { isEmpty } from './rewrites';
import { isJsonObject, Json, leafTexts, mapValues, Path } from '../../core/json';
import { writeJson } from '../../core/json-write';
import { holdsMask } from '../../core/mask';
import { REDACTED } from '../../process/redactor';

/*
 * A typed resource owns the optional properties that it does not set, and the keys of its maps. Their *baseline* is what read gave for
 * them after our last write, and any other value is drift. State that has no baseline takes it from its next read.
 */

/** What a schema says about the values that a resource owns without setting them. */
export interface Ownership {
  /** Names the owned properties. A baseline for other properties does not count. */
  readonly outline: string;
  /** What `real` has at each owned place that `applied` lacks. */
  unsetIn(applied: Json, real: Json): Unset[];
  /** What a write reported, without the server's choices that read gives too. Otherwise they would outlast their removal. */
  withoutRead(reported: Json, real: Json): Json;
}

export interface Unset {
  readonly path: Path;
  readonly real: Json;
  /** `real`, without the parts that the server may change. */
  readonly owned: Json;
}

type Subject = Pick<ObjectRecord, 'applied' | 'learned' | 'updateFailed'>;

/** A failed update keeps the baseline, so that what it did not remove stays in the plan. */
export function hasBaseline({ applied, learned, updateFailed }: Subject, { outline }: Ownership): boolean {
  const has = marksAt(learned, []);
  return has('baseline:') && (updateFailed === true || has(digestMark('baseline', outline, applied)));
}

/** `learned`, with these values as its baseline. */
export function withBaseline({ applied, learned }: Subject, { outline }: Ownership, values: readonly Unset[]): Learned | undefined {
  // A property that is empty everywhere needs no mark.
  const filled = new Set(values.filter(({ owned }) => !isEmpty(owned)).map(({ path }) => propertyAt(path)));
  return learnedFrom([
    ...lessonsOf(learned).filter(({ mark }) => !/^(baseline|unset):/.test(mark)),
    { path: [], mark: digestMark('baseline', outline, applied) },
    ...values.filter(({ path }) => filled.has(propertyAt(path)))
      .map(({ path, owned }): Lesson => ({ path: forEveryItem(path), mark: isHidden(owned) ? HIDDEN : markOf(owned) })),
  ]);
}

/** Whether an unset value is no drift. An absent one never is, since that is what the configuration says. */
export function isBaseline(learned: Learned | undefined, path: Path, owned: Json): boolean {
  const has = marksAt(learned, path);
  if (owned === null || has(HIDDEN) || isHidden(owned)) return true;
  return has('unset:') ? has(markOf(owned)) : isEmpty(owned);
}

/** Whether the value is masked or has been redacted, so that it says nothing of the real one. */
export function isHidden(value: Json): boolean {
  return holdsMask(value) || leafTexts(value).some((text) => text.includes(REDACTED));
}

const HIDDEN = 'unset:hidden';

function markOf(owned: Json): Mark {
  return digestMark('unset', isEmpty(owned) ? null : unordered(owned));
}

/** We have asked for no order, and some servers shuffle. */
function unordered(value: Json): Json {
  if (Array.isArray(value)) return value.map((item) => writeJson(unordered(item))).sort();
  return isJsonObject(value) ? mapValues(value, unordered) : value;
}
