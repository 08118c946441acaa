import { dict, isJsonObject, Json, JsonObject, pruned } from '../core/json';
import { matchesPath } from '../core/paths';

/** Under this key, update lists the paths of the outputs that the object no longer has. */
export const CLEAR_KEY = '$clear';

/** Merges new outputs over old ones. A null erases nothing: many APIs give a password once, and null ever after. */
export function mergeOver(under: JsonObject, over: Json | undefined): JsonObject {
  const merged = dict(Object.entries(under));
  for (const [key, value] of Object.entries(isJsonObject(over) ? over : {})) {
    const old = merged[key];
    merged[key] = isJsonObject(old) && isJsonObject(value) ? mergeOver(old, value) : value ?? old ?? null;
  }
  return merged;
}

/** Splits what create or update reported into its outputs and the paths to clear, which are `undefined` if they are malformed. */
export function splitReport(report: JsonObject = dict()): { outputs: JsonObject; clear?: readonly string[] } {
  const clear = report[CLEAR_KEY] ?? [];
  return {
    outputs: dict(Object.entries(report).filter(([key]) => key !== CLEAR_KEY)),
    clear: Array.isArray(clear) && clear.every((path) => typeof path === 'string') ? clear : undefined,
  };
}

export function withoutPaths(outputs: JsonObject, paths: readonly string[]): JsonObject {
  return paths.length === 0 ? outputs : pruned(outputs, (path) => paths.some((text) => matchesPath(text, path))) as JsonObject;
}
