import { objectName, Open, outputAttributes, readStored, Stored } from './state';
import { Settings } from '../../core/settings';
import { compared } from '../../handlers/universe';
import { isKnown, toJson, unwrap } from '../../protocol/convert';
import { Call, Plan } from '../../protocol/provider';
import { Attributes, UNKNOWN } from '../../protocol/value';
import { storeFiles } from '../../handlers/code-files';
import { currentSettings } from '../../engine/last-synth';
import { SETTING_NAMES } from '../../core/read-settings';
import { checkHost, forcesReplacement, planSettings, sameValue, settingsSoFar } from '../../sdk/configured';

/** An unknown `outputs` is how apply knows that there is a handler to run. */
const CHANGING = { hash: UNKNOWN, outputs: UNKNOWN, sensitive_values: UNKNOWN, memo: UNKNOWN };

export function planCreate(config: Attributes): Plan {
  storeFiles(settingsSoFar(config));
  return { planned: { ...config, ...CHANGING, id: UNKNOWN } };
}

export async function planUpdate(prior: Attributes, config: Attributes, open: Open, call: Call): Promise<Plan> {
  const stored = readStored(prior);
  const settings = settingsSoFar(config);
  const name = objectName(settings);
  const planned = planSettings(prior, config, stored.memo.files);
  const changing = { ...prior, ...planned.attributes, desired: config.desired, ...CHANGING };
  if (stored.memo.imported) {
    if (isKnown(config)) await previewImport(stored, config, settings, open, call);
    return { planned: changing };
  }

  const desired = isKnown(config.desired) ? compared(toJson(config.desired), settings) : UNKNOWN;
  const edited = !sameValue(desired, compared(stored.applied, settings));
  const differs = !sameValue(desired, compared(stored.shown, settings));
  if (edited && differs) {
    const keys = await replacedOn(stored, config, settings, open);
    if (forcesReplacement(name, stored.applied, unwrap(config.desired), config, call, keys)) {
      return { planned: changing, replace: [['desired'], ['hash']] };
    }
  }
  checkHost(name, stored.settings, config, call);
  if (differs || stored.memo.job?.failed) return { planned: changing };

  // The object is as desired. If that is because `desired` has followed a drift, there is only a record to make.
  const kept = { ...prior, ...planned.attributes, hash: edited ? UNKNOWN : prior.hash };
  if (!edited && !planned.changed) return { planned: kept };
  if (!isKnown([config.sensitive, config.sensitive_outputs])) return { planned: changing };
  return { planned: { ...kept, ...outputAttributes(stored.outputs, settings), memo: UNKNOWN } };
}

/** Only a module itself knows whether it can update. */
async function replacedOn(stored: Stored, config: Attributes, settings: Settings, open: Open): Promise<readonly string[] | 'all'> {
  const usable = !settings.handler || SETTING_NAMES.every((name) => isKnown(config[name] ?? null));
  const { lifecycle } = await (usable ? open(settings) : open(currentSettings(stored.settings, stored.applied), stored.memo.files));
  return lifecycle.can('create') && !lifecycle.can('update') ? 'all' : settings.replace_on ?? [];
}

/** This is the first call that has both the ID and the read command. */
async function previewImport({ id }: Stored, config: Attributes, settings: Settings, open: Open, call: Call): Promise<void> {
  const tracker = await open(settings);
  const { drift } = await tracker.find(id, toJson(config.desired));
  if (drift.length === 0) return;
  const consequence = tracker.lifecycle.can('update') ? 'Apply will run update.' : 'It has no update command, so it will stay so.';
  call.warn(`${tracker.lifecycle.name}: the imported object "${id}" differs`, `${tracker.describe(drift)}\n\n${consequence}`);
}
