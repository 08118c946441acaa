import { storedValues } from './stored';
import { equalJson, Json, JsonObject, record } from '../../core/json';
import { parsePath } from '../../core/paths';
import { toJson } from '../../protocol/convert';
import { Attributes } from '../../protocol/value';
import { snakeCase } from '../../schema/names';
import { ObjectShape } from '../../schema/shape';
import { droppedPaths } from '../typed/dropped';
import { renamed } from '../typed/renames';
import { desiredOf } from '../typed/values';

/*
 * Terraform rewrites the whole state after each resource, so private state is kept small. While the attributes equal the applied value,
 * private state holds a *short memo*, which is a memo without `applied`. Its field `kept` has the properties that could not be recovered
 * from the attributes after a schema change. If a short memo would otherwise be empty, it omits `layout` too.
 */

/** The short form of a memo that is written with these attributes, or the memo itself if it has none. */
export function shortMemo(shape: ObjectShape, memo: JsonObject, state: Attributes): JsonObject {
  const { applied, layout, ...rest } = memo;
  const outputs = outputsIn(memo);
  const hasUnlistedOutput = shape.properties
    .some(({ name, attribute, readOnly }) => readOnly && (state[attribute] ?? null) !== null && !(name in outputs));
  if (memo.imported || memo.wasImported || hasUnlistedOutput) return memo;
  const shown = shownIn(shape, state);
  if (!equalJson(applied, shown)) return memo;

  const replacing = (memo.replacing as string[] | undefined ?? []).map((text) => parsePath(text)?.[0]);
  const kept = Object.entries(shown)
    .filter(([name]) => name in outputs || replacing.some((step) => step === name || typeof step !== 'string'));
  const short = { ...rest, ...kept.length > 0 && { kept: record(kept) } };
  if (!equalJson(withApplied(shape, short, shown).applied, applied)) return memo;
  return Object.keys(short).length > 0 ? { ...short, layout } : short;
}

/** The reverse of `shortMemo`. `layout` is the digest of the current schema. */
export function wholeMemo(shape: ObjectShape, memo: JsonObject, state: Attributes, layout: string): JsonObject {
  return memo.applied === undefined ? { layout, ...withApplied(shape, memo, shownIn(shape, state)) } : memo;
}

/** Like `wholeMemo`, but for attributes that an older schema stored. The empty `layout` forces the result to be checked and converted. */
export function formerMemo(shape: ObjectShape, memo: JsonObject, stored: JsonObject): JsonObject {
  return memo.applied === undefined ? { ...withApplied(shape, memo, storedValues(shape, stored).desired), layout: '' } : memo;
}

/** Whether stored attributes have a value that today's schema lacks. */
export function hasDroppedValue(shape: ObjectShape, stored: JsonObject): boolean {
  return droppedPaths(shape, storedValues(shape, stored).desired, undefined).length > 0;
}

function withApplied(shape: ObjectShape, memo: JsonObject, shown: JsonObject): JsonObject {
  const { kept, ...rest } = memo as { kept?: JsonObject };
  // A property that was read-only may since have become settable, or have been removed. It was never applied.
  const known = Object.keys(renamed(shape, record(Object.entries({ ...outputsIn(memo), ...kept }))));
  const isKnown = (key: string): boolean =>
    known.includes(key) || (!shape.properties.some(({ name }) => name === key) && known.some((name) => snakeCase(name) === key));
  const others = Object.entries(shown).filter(([key]) => !isKnown(key));
  return { ...rest, applied: record([...others, ...Object.entries(kept ?? {})]) };
}

function shownIn(shape: ObjectShape, state: Attributes): JsonObject {
  return toJson(desiredOf(shape, state)) as JsonObject;
}

function outputsIn({ reported, outputs }: JsonObject): JsonObject {
  return Object.assign(record<Json>(), reported, outputs);
}
