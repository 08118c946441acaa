import { readFileSync } from 'node:fs';
import { digestOfCreation } from './code-summary';
import { chooseSettings, ChosenSettings } from './stored-code';
import { readLocation } from '../core/construct-location';
import { equalJson, isJsonObject, Json, JsonObject, record } from '../core/json';
import { parseJson } from '../core/json-parse';
import { fromPlain } from '../core/json-plain';
import { MANIFEST_FILE, ManifestEntry, TOKEN_PLACEHOLDER } from '../core/manifest';
import { readSettings } from '../core/read-settings';
import { Settings } from '../core/settings';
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

/** The settings that read and delete run with, for a resource that keeps its settings in state. Tokens get their last applied values. */
export function settingsForState(stored: Settings, applied: Json, lastSynth: LastSynth): ChosenSettings {
  const entry = stored.construct ? lastSynth(readLocation(stored.construct).address) : undefined;
  const filled = entry && fillPlaceholders(fromPlain(entry.settings), fromPlain(stored));
  if (!entry || filled === undefined) return { settings: stored };
  const current = readSettings(filled as JsonObject);
  return chooseSettings(stored, current, digestOfCreation(current) === digestOfCreation(stored) && matchesLiteral(entry, () => applied));
}

/**
 * Whether the last synth's `desired`, apart from its tokens, equals the applied value, which `appliedLike` gives.
 * With `partial`, the applied value may have more keys, as it has when a schema gives defaults.
 */
export function matchesLiteral({ desired }: ManifestEntry, appliedLike: (literal: Json) => Json, partial = false): boolean {
  const matches = (literal: Json, value: Json): boolean => {
    if (literal === TOKEN_PLACEHOLDER) return true;
    if (Array.isArray(literal) && Array.isArray(value)) {
      return literal.length === value.length && literal.every((item, index) => matches(item, value[index]));
    }
    if (!isJsonObject(literal) || !isJsonObject(value)) return equalJson(literal, value);
    return Object.keys(partial ? literal : { ...literal, ...value }).every((key) => matches(literal[key] ?? null, value[key] ?? null));
  };
  if (desired === undefined) return false;
  const literal = parseJson(desired);
  return matches(literal, appliedLike(literal));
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
  return filled.every(([, item]) => item !== undefined) ? record(filled as [string, Json][]) : undefined;
}

export function readIfThere(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}
