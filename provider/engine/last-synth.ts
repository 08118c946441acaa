import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { readSettings } from '../core/read-settings';
import { OptionsSpec } from '../core/command';
import { isJsonObject, Json, JsonObject, record } from '../core/json';
import { fromPlain } from '../core/json-plain';
import { hashOf } from '../core/json-write';
import { identityOf } from '../core/paths';
import { APP_ROUTE_FILE, TOKEN_PLACEHOLDER, MANIFEST_FILE, ManifestEntry } from '../core/manifest';
import { readLocation } from '../core/construct-location';
import { CODE_ATTRIBUTES, replacedOn, Settings } from '../core/settings';
import { codeOf } from '../process/process-error';

let entries: Map<string, ManifestEntry> | undefined;
let appDirectory: string | undefined;

/** The default working directory: the app's for a construct, Terraform's for plain HCL. */
export function baseDirectory({ construct }: Settings): string {
  if (!construct) return process.cwd();
  appDirectory ??= resolve(readIfThere(APP_ROUTE_FILE) ?? '.');
  return appDirectory;
}

/**
 * The settings for a read or delete of what state holds: those of the last synth while the construct
 * is in the stack, with tokens as they were last applied; else the stored ones.
 */
export function currentSettings(stored: Settings, applied: Json): Settings {
  const entry = stored.construct && manifest().get(readLocation(stored.construct).address);
  const filled = entry && fillPlaceholders(fromPlain(entry.settings), fromPlain(stored));
  if (!entry || filled === undefined) return stored;

  const current = readSettings(filled as JsonObject);
  const sameObject = entry.identity === hashOf(identityOf(applied, replacedOn(current)));
  return {
    ...(sameObject ? current : aimedAtOldObject(current, stored)),
    sensitive: current.sensitive || stored.sensitive,
    sensitive_outputs: [...current.sensitive_outputs ?? [], ...stored.sensitive_outputs ?? []],
  };
}

/** When a replacement may be under way, today's environment and host can describe the new object. */
function aimedAtOldObject(current: Settings, stored: Settings): Settings {
  const restore = <T extends OptionsSpec>(now: T, then: OptionsSpec, inherited: OptionsSpec = {}): T => ({
    ...now,
    ssh: then.ssh,
    environment: record([
      ...Object.entries(now.environment ?? {}).filter(([name]) => inherited.environment?.[name] === undefined),
      // A variable that has become a secret stays one.
      ...Object.entries(then.environment ?? {}).filter(([name]) => !now.secrets?.[name] && !current.secrets?.[name]),
    ]),
  });
  const code = CODE_ATTRIBUTES.flatMap((name) => (current[name] ? [[name, restore(current[name], stored[name] ?? {}, stored)]] : []));
  return { ...restore(current, stored), ...Object.fromEntries(code) };
}

/** Gives `undefined` when state has no value for some hole. */
function fillPlaceholders(current: Json, stored: Json | undefined): Json | undefined {
  if (current === TOKEN_PLACEHOLDER) return stored;
  if (Array.isArray(current) && current.includes(TOKEN_PLACEHOLDER)) {
    // Arguments go by position, which says nothing once they have been added to or moved.
    if (!Array.isArray(stored) || stored.length !== current.length) return stored;
    const moved = current.some((item, index) => item === TOKEN_PLACEHOLDER && current.includes(stored[index]));
    return moved ? stored : current.map((item, index) => (item === TOKEN_PLACEHOLDER ? stored[index] : item));
  }
  if (!isJsonObject(current)) return current;
  const filled = Object.entries(current).map(
    ([key, item]) => [key, fillPlaceholders(item, isJsonObject(stored) ? stored[key] : undefined)],
  );
  return filled.every(([, item]) => item !== undefined) ? record(filled as [string, Json][]) : undefined;
}

export function manifest(): Map<string, ManifestEntry> {
  entries ??= new Map((JSON.parse(readIfThere(MANIFEST_FILE) ?? '[]') as ManifestEntry[])
    .flatMap((entry) => entry.addresses.map((address) => [address, entry])));
  return entries;
}

export function readIfThere(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}
