import { outputAttributes } from './state';
import { digestsNow } from './triggers';
import { JsonObject } from '../../core/json';
import { parseJson } from '../../core/json-parse';
import { fromPlain } from '../../core/json-plain';
import { hashOf } from '../../core/json-write';
import { ImportEntry, IMPORTS_FILE } from '../../settings/manifest';
import { Attributes } from '../../protocol/value';
import { storeFiles } from '../../handlers/code-files';
import { LastSynth, readIfThere } from '../../engine/last-synth';
import { writeMemo } from '../../engine/memo';
import { Reconciler } from '../../engine/reconciler';
import { encodeIds, newRecord } from '../../engine/record';
import { readSettings } from '../../settings/read-settings';
import { Settings } from '../../settings/settings';
import { terraformCommand } from '../../process/terraform-process';

/**
 * Terraform gives import an ID and nothing else. Where synth has recorded the construct's arguments, the state is complete;
 * elsewhere it holds the ID alone, and the next plan reads the object.
 */
export async function importObject(
  id: string,
  lastSynth: LastSynth,
  open: (settings: Settings) => Promise<Reconciler>,
): Promise<Attributes> {
  const ids = encodeIds(newRecord(id, 'id-only', null), id);
  const entry = entryFor(id);
  const written = entry && lastSynth(entry.address);
  if (entry?.desired === undefined || !written) return { id, memo: writeMemo({ imported: true, ...ids }) };

  const attributes = { ...fromPlain(written.settings) as JsonObject, ...fromPlain(entry.planning ?? {}) as JsonObject };
  const settings = readSettings(attributes);
  const desired = parseJson(entry.desired);
  const { outputs } = await (await open(settings)).find(id, desired);
  const memo = writeMemo({ owned: true, wasImported: true, files: storeFiles(settings), triggerFiles: digestsNow(attributes), ...ids });
  return { ...attributes, id, desired, hash: hashOf(desired), ...outputAttributes(outputs, { ...attributes, id, desired }), memo };
}

function entryFor(id: string): ImportEntry | undefined {
  const entries = JSON.parse(readIfThere(IMPORTS_FILE) ?? '[]') as ImportEntry[];
  const address = addressOnCommandLine(id);
  const matches = entries.filter((entry) => (address === undefined ? entry.id === id : entry.address === address));
  return matches.length === 1 ? matches[0] : undefined;
}

/** Finds ADDRESS in `terraform import ADDRESS ID`. */
function addressOnCommandLine(id: string): string | undefined {
  const { name, words } = terraformCommand();
  return name === 'import' && words.at(-1) === id ? words.at(-2) : undefined;
}
