import { Sensitivity } from '../sensitivity';
import { linesFor } from '../../core/diagnostic';
import { dict, equalJson, isJsonObject, Json, JsonObject, mapValues, Path } from '../../core/json';
import { writeJson } from '../../core/json-write';
import { formatPath, matchesPath } from '../../core/paths';
import { isAttributes } from '../../protocol/convert';
import { Unknown, Value } from '../../protocol/value';

export interface Difference {
  readonly path: Path;
  readonly real: Json;
  readonly desired: Json;
}

export interface Scope {
  readonly ignored?: readonly string[];
  /** A key that only `real` has counts too, and null differs from absent. */
  readonly isWhole?: boolean;
  /** A list is compared exactly, as one value. */
  readonly stopsAtLists?: boolean;
}

/**
 * The one comparison: the innermost paths at which `real` differs from `desired`. Keys that `desired` lacks are not compared, null equals
 * absent, and an unknown value always differs. `path` is where the two values are.
 */
export function compare(desired: Value | undefined, real: Value | undefined, scope: Scope, path: Path = []): Difference[] {
  const { ignored, isWhole, stopsAtLists } = scope;
  const found: Difference[] = [];
  const visit = (wanted: Value | undefined, actual: Value | undefined, at: Path): void => {
    if (isIgnored(at, ignored)) return;
    if (isAttributes(wanted) && isAttributes(actual)) {
      const keys = isWhole ? new Set([...Object.keys(actual), ...Object.keys(wanted)]) : Object.keys(wanted);
      for (const key of keys) visit(wanted[key], isWhole ? actual[key] : actual[key] ?? null, [...at, key]);
    } else if (!stopsAtLists && Array.isArray(wanted) && Array.isArray(actual) && wanted.length === actual.length) {
      wanted.forEach((item, index) => visit(item, actual[index], [...at, index]));
    } else if (wanted instanceof Unknown || actual instanceof Unknown || !equalJson(wanted as Json, actual as Json)) {
      found.push({ path: at, real: actual as Json, desired: wanted as Json });
    }
  };
  visit(desired, real, path);
  return found;
}

export function differences(desired: Json, real: Json, ignored?: readonly string[]): Difference[] {
  return compare(desired, real, { ignored });
}

export function isIgnored(path: Path, ignored: readonly string[] | undefined): boolean {
  return ignored !== undefined && path.length > 0 && ignored.some((text) => matchesPath(text, path));
}

/** Like `differences`, but for a string or a map of strings. There, a key that only `real` has is a difference too. */
export function flatDifferences(desired: Json, real: Json, ignored?: readonly string[]): Difference[] {
  if (!isJsonObject(desired) || !isJsonObject(real)) return differences(desired, real);
  const extra = Object.keys(real).map((key) => [key, null] as const);
  return differences(dict<Json>([...extra, ...Object.entries(desired)]), real, ignored);
}

/** `desired`, with the real value at each difference. */
export function withDifferences(desired: Json, found: readonly Pick<Difference, 'path' | 'real'>[]): Json {
  const copy = (value: Json): Json => (Array.isArray(value) ? value.map(copy) : isJsonObject(value) ? mapValues(value, copy) : value);
  const root = { value: copy(desired) };
  for (const { path, real } of found) {
    const steps = ['value', ...path];
    const parent = steps.slice(0, -1).reduce((node, step) => node[step] as JsonObject, root as JsonObject);
    parent[steps[steps.length - 1]] = real;
  }
  return root.value;
}

/** `desired`, with what `old` has at each of these paths, which lead through no list. */
export function restored(desired: Json, old: Json, paths: readonly Path[]): Json {
  const visit = (value: Json | undefined, was: Json | undefined, [key, ...rest]: Path): Json | undefined => {
    if (key === undefined || !isJsonObject(value) || !isJsonObject(was)) return was;
    const part = visit(value[key], was[key], rest);
    return dict([...Object.entries(value).filter(([name]) => name !== key), ...part === undefined ? [] : [[String(key), part] as const]]);
  };
  return paths.reduce<Json>((value, path) => visit(value, old, path) ?? null, desired);
}

/** The start of a path, up to its first list. */
export function outsideLists(path: Path): Path {
  const index = path.findIndex((step) => typeof step === 'number');
  return index < 0 ? path : path.slice(0, index);
}

/** Whether one path is the start of the other. */
export function overlap(left: Path, right: Path): boolean {
  return left.every((step, index) => index >= right.length || step === right[index]);
}

const SHOWN_DIFFERENCES = 20;
const SHOWN_CHARACTERS = 200;

/** One line for each difference, for a warning. */
export function describeDifferences(found: readonly Difference[], sensitivity: Pick<Sensitivity, 'mayQuote'>): string {
  return linesFor(found, SHOWN_DIFFERENCES, (difference) => {
    const { path, real, desired } = difference;
    const unquoted = real === null ? 'read does not give it' : 'read gives another value';
    return `  ${nameOf(difference)}: ${sensitivity.mayQuote(path) ? `real ${brief(real)}, desired ${brief(desired)}` : unquoted}`;
  });
}

export function nameOf({ path }: Pick<Difference, 'path'>): string {
  return path.length === 0 ? 'value' : formatPath(path);
}

function brief(value: Json): string {
  const text = writeJson(value);
  return text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text;
}
