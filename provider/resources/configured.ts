import { DiagnosticError } from '../core/diagnostic';
import { dict, equalJson, isJsonObject, Json, JsonObject, mapValues } from '../core/json';
import { jsonBytes } from '../core/json-write';
import { MAX_DEPTH, overLimitAdvice } from '../core/limits';
import { hasDelete, unappliedDeleteError, usesCurrentCode } from '../engine/stored-code';
import { StoredFiles, storeFiles } from '../handlers/code-files';
import { isKnown, toJson } from '../protocol/convert';
import { Attributes, Value } from '../protocol/value';
import { readLocation } from '../settings/construct-location';
import { readSettings, SETTING_NAMES } from '../settings/read-settings';
import { CODE_ATTRIBUTES, Settings } from '../settings/settings';

/** Attributes as JSON; those that are not yet known are null. */
export function knownJson(attributes: Attributes): JsonObject {
  return mapValues(attributes, (value) => (isKnown(value) ? toJson(value) : null));
}

/** The settings as far as they are known. A command with an unknown part is replaced by a placeholder, which must not be run. */
export function settingsSoFar(config: Attributes): Settings {
  return readSettings(dict(SETTING_NAMES.map((name) => {
    const value = config[name] ?? null;
    if (isKnown(value)) return [name, toJson(value)];
    return [name, (CODE_ATTRIBUTES as readonly string[]).includes(name) ? '(known after apply)' : null];
  })));
}

export function sameValue(left: Value | undefined = null, right: Value | undefined = null): boolean {
  return isKnown(left) && (left === right || (isKnown(right) && equalJson(toJson(left), toJson(right))));
}

interface PlannedSettings {
  readonly attributes: Attributes;
  /** Whether state needs an update for them, or for a script. */
  readonly changed: boolean;
}

/**
 * Keeps each prior value that equals the new one as JSON. Otherwise a change of type from object to map would plan an update that shows
 * nothing.
 */
export function planSettings(prior: Attributes, config: Attributes, files: StoredFiles = {}): PlannedSettings {
  const edited = SETTING_NAMES.filter((name) => !sameValue(prior[name], config[name]));
  const digests = (stored: StoredFiles): string => Object.entries(stored).map(([path, { sha256 }]) => path + sha256).sort().join();
  const names = SETTING_NAMES.filter((name) => name in config);
  return {
    attributes: dict(names.map((name) => [name, (edited.includes(name) ? config : prior)[name]])),
    changed: digests(storeFiles(settingsSoFar(config), files)) !== digests(files) || edited.length > 0,
  };
}

/** Whether a configuration has other code or options than state, which keeps `files` as its copies of the scripts. */
export function hasOtherCode(state: Attributes, config: Attributes, files?: StoredFiles): boolean {
  return planSettings(state, { ...config, construct: state.construct }, files).changed;
}

/** For a plan that is going to delete the object, whose delete runs from state. */
export function refuseUnappliedDelete(name: string, stored: Settings, config: Attributes): void {
  const selector = stored.construct && readLocation(stored.construct).instance;
  if (hasDelete(settingsSoFar(config)) && !hasDelete(stored) && !(selector && usesCurrentCode(selector))) {
    throw unappliedDeleteError(name, selector);
  }
}

export function checkSize(value: Json, limit: number, attribute = 'desired'): void {
  if (depthOf(value) > MAX_DEPTH) {
    throw new DiagnosticError(`The ${attribute} value is nested too deeply`, `The limit is ${MAX_DEPTH} levels. Flatten it.`, [attribute]);
  }
  const size = typeof value === 'string' ? Buffer.byteLength(value) : jsonBytes(value);
  if (size <= limit) return;
  throw new DiagnosticError(`The ${attribute} value is too large`, `It has ${size} bytes; ${overLimitAdvice(limit)}`, [attribute]);
}

function depthOf(value: Json): number {
  if (!Array.isArray(value) && !isJsonObject(value)) return 0;
  return 1 + Object.values(value).reduce<number>((deepest, item) => Math.max(deepest, depthOf(item)), 0);
}
