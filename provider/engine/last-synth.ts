import { readFileSync } from 'node:fs';
import { digestOfCode } from './code-summary';
import { ChosenSettings, hasDelete, unappliedDeleteError, usesCurrentCode } from './stored-code';
import { readLocation } from '../settings/construct-location';
import { dict, isJsonObject, Json, JsonObject } from '../core/json';
import { fromPlain } from '../core/json-plain';
import { MANIFEST_FILE, ManifestEntry, TOKEN_PLACEHOLDER } from '../settings/manifest';
import { readSettings } from '../settings/read-settings';
import { Settings } from '../settings/settings';
import { codeOf } from '../process/process-error';

/** Gives what the last synth wrote for a resource or a type, by its address. */
export type LastSynth = (address: string) => ManifestEntry | undefined;

let entries: Map<string, ManifestEntry> | undefined;

/** The manifest in the stack's directory. */
export const lastSynthOnDisk: LastSynth = (address) => {
  entries ??= new Map((JSON.parse(readIfThere(MANIFEST_FILE) ?? '[]') as ManifestEntry[])
    .flatMap((entry) => entry.addresses.map((name) => [name, entry])));
  return entries.get(address);
};

/** The last synth's settings for a construct in state, if it has any. Tokens get their last applied values. */
export function currentSettings(stored: Settings, lastSynth: LastSynth = lastSynthOnDisk): Settings | undefined {
  const entry = stored.construct ? lastSynth(readLocation(stored.construct).address) : undefined;
  const filled = entry && fillPlaceholders(fromPlain(entry.settings), fromPlain(stored));
  return filled === undefined ? undefined : { ...readSettings(filled as JsonObject), construct: stored.construct };
}

/** The settings that read and delete run with, for a resource that keeps its settings in state. */
export function settingsForState(stored: Settings, selector: string, lastSynth?: LastSynth): ChosenSettings {
  const current = currentSettings(stored, lastSynth);
  if (!current || !usesCurrentCode(selector)) {
    return { settings: stored, selector: current && digestOfCode(current) !== digestOfCode(stored) ? selector : undefined };
  }
  const hidden = {
    sensitive: current.sensitive || stored.sensitive,
    sensitive_outputs: [...current.sensitive_outputs ?? [], ...stored.sensitive_outputs ?? []],
    sensitive_variables: stored.sensitive_variables,
  };
  return { settings: { ...current, ...hidden } };
}

/** Refuses to forget an object if the last synth has a delete for it that no apply has recorded. */
export function refuseDeleteOfLastSynth(name: string, settings: Settings, selector: string, lastSynth = lastSynthOnDisk): void {
  const current = settings.construct ? lastSynth(readLocation(settings.construct).address)?.settings as Settings | undefined : undefined;
  if (current && hasDelete(current) && !hasDelete(settings)) throw unappliedDeleteError(name, selector);
}

/** Replaces each token's placeholder with the value that state has in that place. Gives `undefined` if state lacks one. */
function fillPlaceholders(current: Json, stored: Json | undefined): Json | undefined {
  if (current === TOKEN_PLACEHOLDER) return stored;
  if (Array.isArray(current) && current.includes(TOKEN_PLACEHOLDER)) {
    // Arguments are matched by position. If some have been added or moved, that is not safe, so the stored list is used whole.
    if (!Array.isArray(stored) || stored.length !== current.length) return stored;
    const moved = current.some((item, index) => item === TOKEN_PLACEHOLDER && current.includes(stored[index]));
    return moved ? stored : current.map((item, index) => (item === TOKEN_PLACEHOLDER ? stored[index] : item));
  }
  if (!isJsonObject(current)) return current;
  const filled = Object.entries(current)
    .map(([key, item]) => [key, fillPlaceholders(item, isJsonObject(stored) ? stored[key] : undefined)]);
  return filled.every(([, item]) => item !== undefined) ? dict(filled as [string, Json][]) : undefined;
}

export function readIfThere(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}
