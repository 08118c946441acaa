import type { Sensitivity } from '../sensitivity';
import { linesFor } from '../../core/diagnostic';
import { dict, equalJson, isJsonObject, Json, JsonObject, mapValues, Path } from '../../core/json';
import { writeJson } from '../../core/json-write';
import { formatPath, matchesPath } from '../../core/paths';

export interface Difference {
  readonly path: Path;
  readonly real: Json;
  readonly desired: Json;
}

/** The paths at which `real` differs from `desired`. Keys that `desired` lacks are not compared, and null equals absent. */
export function differences(desired: Json, real: Json, ignored: readonly string[] = []): Difference[] {
  const found: Difference[] = [];
  const visit = (wanted: Json, actual: Json, path: Path): void => {
    if (path.length > 0 && ignored.some((key) => matchesPath(key, path))) return;
    if (isJsonObject(wanted) && isJsonObject(actual)) {
      for (const key of Object.keys(wanted)) visit(wanted[key], actual[key] ?? null, [...path, key]);
    } else if (Array.isArray(wanted) && Array.isArray(actual) && wanted.length === actual.length) {
      wanted.forEach((item, index) => visit(item, actual[index], [...path, index]));
    } else if (!equalJson(wanted, actual)) {
      found.push({ path, real: actual, desired: wanted });
    }
  };
  visit(desired, real, []);
  return found;
}

/** Like `differences`, but for a string or a map of strings. There, a key that only `real` has is a difference too. */
export function flatDifferences(desired: Json, real: Json, ignored?: readonly string[]): Difference[] {
  if (!isJsonObject(desired) || !isJsonObject(real)) return differences(desired, real);
  const extra = Object.keys(real).map((key) => [key, null] as const);
  return differences(dict<Json>([...extra, ...Object.entries(desired)]), real, ignored);
}

/** `desired`, with the real value at each difference. */
export function withDifferences(desired: Json, found: readonly Difference[]): Json {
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
