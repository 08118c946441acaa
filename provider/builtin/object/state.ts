import { isJsonObject, Json, JsonObject, record } from '../../core/json';
import { readLocation } from '../../core/construct-location';
import { Settings } from '../../core/settings';
import { OBJECT } from '../../engine/kinds';
import { nameOfTarget, openLifecycle } from '../../engine/open';
import { Call } from '../../protocol/provider';
import { Attributes } from '../../protocol/value';
import { StoredFiles } from '../../handlers/code-files';
import { Memo, readMemo } from '../../engine/memo';
import { readSettings } from '../../core/read-settings';
import { withDefaults } from '../../handlers/command-resolver';
import { knownJson } from '../../sdk/configured';
import { Configuration, runnerFor } from '../../sdk/runner';
import { Tracked, Tracker } from '../../sdk/tracked';

export const TYPE_NAME = 'stateful_object';

/** A `stateful_object` in state. */
export interface Stored extends Tracked {
  /** `desired` in state: what was applied, with any drift that refresh has found. */
  readonly shown: Json;
  readonly settings: Settings;
  readonly memo: Memo;
}

export function readStored(state: Attributes): Stored {
  const json = knownJson(state);
  const memo = readMemo(json.memo);
  const outputs = [json.outputs, json.sensitive_values].flatMap((part) => (isJsonObject(part) ? Object.entries(part) : []));
  return {
    id: String(json.id),
    shown: json.desired,
    applied: memo.drifted ? memo.drifted.applied : json.desired,
    reported: memo.reported ?? record(),
    outputs: record(outputs),
    settings: readSettings(json),
    memo,
  };
}

export function objectName(settings: Settings): string {
  return nameOfTarget({ settings, typeName: TYPE_NAME });
}

export function outputAttributes(outputs: JsonObject, { sensitive, sensitive_outputs: keys = [] }: Settings): Attributes {
  const part = (hidden: boolean): JsonObject =>
    record(Object.entries(outputs).filter(([key]) => (sensitive === true || keys.includes(key)) === hidden));
  return { outputs: part(false), sensitive_values: part(true) };
}

/** Opens an object's handler. `stored` is where its lineage comes from, when `settings` are newer than state. */
export type Open = (settings: Settings, files?: StoredFiles, stored?: Settings) => Promise<Tracker>;

export function opener(call: Call, configuration: Configuration): Open {
  return async (settings, files, stored = settings) => {
    const lifecycle = openLifecycle({ settings, kind: OBJECT, typeName: TYPE_NAME, files }, runnerFor(call, configuration));
    return new Tracker(await lifecycle.prepare(), settings, [lineageOf(stored)], call);
  };
}

/** Plain HCL tells a provider no address; there, objects that would be deleted in the same way count as one. */
function lineageOf(settings: Settings): string {
  const { construct, handler, on_delete: remove = handler ?? {} } = settings;
  return construct ? readLocation(construct).instance : JSON.stringify(withDefaults(remove, settings));
}
