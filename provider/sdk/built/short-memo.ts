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
 * Terraform rewrites all of state after each resource, so private state does not repeat the attributes. While they show the applied
 * value, it holds a *short memo*: one without `applied`. Its `kept` has the properties that the attributes could not give back after a
 * change of the schema. A short memo that has nothing to convert has no `layout` either.
 */

/** The short form of a memo that is written with these attributes, or the memo itself if it has none. */
export function shortMemo(shape: ObjectShape, memo: JsonObject, state: Attributes): JsonObject {
  const { applied, layout, ...rest } = memo;
  const outputs = outputsIn(memo);
  const hasUnlistedOutput = shape.properties
    .some(({ name, attribute, readOnly }) => readOnly && (state[attribute] ?? null) !== null && !(name in outputs));
  if (memo.imported || memo.wasImported || hasUnlistedOutput || !equalJson(applied, toJson(desiredOf(shape, state)))) return memo;

  const replacing = (memo.replacing as string[] | undefined ?? []).map((text) => parsePath(text)?.[0]);
  const isKept = ([name, value]: [string, Json]): boolean =>
    value === null || name in outputs || replacing.some((step) => step === name || typeof step !== 'string');
  const kept = Object.entries(applied as JsonObject).filter(isKept);
  const short = { ...rest, ...kept.length > 0 && { kept: record(kept) } };
  return Object.keys(short).length > 0 ? { ...short, layout } : short;
}

/** The reverse of `shortMemo`. `shown` is the desired value in the attributes, and `layout` is for a memo that has none. */
export function wholeMemo(shape: ObjectShape, memo: JsonObject, shown: JsonObject, layout: string): JsonObject {
  if (memo.applied !== undefined) return memo;
  const { kept, ...rest } = memo as { kept?: JsonObject };
  // A property that was read-only may since have become settable, or have been removed. It was never applied.
  const known = Object.keys(renamed(shape, record(Object.entries({ ...outputsIn(memo), ...kept }))));
  const isKnown = (key: string): boolean =>
    known.includes(key) || (!shape.properties.some(({ name }) => name === key) && known.some((name) => snakeCase(name) === key));
  const others = Object.entries(shown).filter(([key, value]) => value !== null && !isKnown(key));
  return { layout, ...rest, applied: record([...others, ...Object.entries(kept ?? {})]) };
}

/** The desired value in stored attributes, if it has a part that today's schema lacks. */
export function valueWithDropped(shape: ObjectShape, stored: JsonObject): JsonObject | undefined {
  const { desired } = storedValues(shape, stored);
  return droppedPaths(shape, desired, undefined).length > 0 ? desired : undefined;
}

function outputsIn({ reported, outputs }: JsonObject): JsonObject {
  return Object.assign(record<Json>(), reported, outputs);
}
