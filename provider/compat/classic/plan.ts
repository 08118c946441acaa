import { differencesFrom, observe } from './observe';
import { ClassicObject, withoutNulls } from './object';
import { Json, record } from '../../core/json';
import { COMMAND_ATTRIBUTES, Settings } from '../../core/settings';
import { describeDifferences, Difference, nameOf } from '../../engine/compare';
import { nameOfTarget } from '../../engine/open';
import { isKnown, toJson } from '../../protocol/convert';
import { Call, Plan } from '../../protocol/provider';
import { Attributes, UNKNOWN, Value } from '../../protocol/value';
import { storeFiles } from '../../handlers/code-files';
import { checkHost, forcesReplacement, knownJson, planSettings, sameValue, settingsSoFar } from '../../sdk/configured';

const CHANGING = { hash: UNKNOWN, revision: UNKNOWN, memo: UNKNOWN };

/**
 * State's `real` and `gone` are never null and never change: Terraform lets a provider plan a prior value
 * in place of a configured one only if it is not null, and that is what keeps the plan empty after a repair.
 */
export function planCreate(config: Attributes, empty: Json): Plan {
  storeFiles(settingsSoFar(config));
  return { planned: { ...config, ...CHANGING, id: UNKNOWN, real: config.real ?? empty, gone: config.gone ?? false, drift: record() } };
}

export function planUpdate(typeName: string, prior: Attributes, config: Attributes, call: Call): Plan {
  const object = new ClassicObject(knownJson(prior));
  const settings = settingsSoFar(config);
  const name = nameOfTarget({ settings, typeName });
  const desired = withoutNulls(config.desired);
  const edited = !sameValue(desired, object.desired);
  const planned = planSettings(prior, config, object.memo.files);
  const kept: Attributes = { ...prior, ...planned.attributes, desired: edited ? config.desired : prior.desired };

  if (!sameValue(desired, object.applied) && forcesReplacement(name, object.applied, desired, config, call)) {
    return { planned: { ...kept, ...CHANGING }, replace: [['desired'], ['hash']] };
  }
  checkHost(name, object.settings, config, call);
  const seen = observe(object, config, settings);
  if (!seen || !isKnown(desired)) {
    const unknown = !seen || seen.gone || seen.real !== undefined;
    return { planned: { ...kept, ...CHANGING, drift: unknown ? UNKNOWN : record() } };
  }

  const found = differencesFrom(toJson(desired), seen, settings);
  // A key that only awaits its new value has not drifted.
  const drifted = new Set(differencesFrom(object.desired, seen, settings).map(nameOf));
  const drift = found.filter((difference) => drifted.has(nameOf(difference)));
  const hidden = config.sensitive !== null && config.sensitive !== false;
  const broken = seen.gone === true || found.length > 0;

  if (edited || object.unfinished || (broken && canRepair(settings, seen.gone))) {
    const shown = driftAttribute(drift, hidden);
    // Terraform leaves out an attribute that has not changed; refresh clears this one, but it can be skipped.
    if (drift.length > 0 && sameValue(shown, prior.drift)) call.warn(`${name} has drifted again`, describeDifferences(drift, () => hidden));
    return { planned: { ...kept, ...CHANGING, drift: shown } };
  }
  if (broken) {
    call.warn(
      seen.gone ? `${name} is gone` : `${name} has drifted`,
      `${describeDifferences(drift, () => hidden)}\n\nIt has no ${seen.gone ? 'create' : 'update'} command, so nothing repairs it. `
      + 'Add onUpdate (on_update), list the keys in ignoreDrift, or apply with -replace.',
    );
  }
  return { planned: { ...kept, memo: planned.changed ? UNKNOWN : prior.memo } };
}

/** With no commands at all, an unknown `hash` is the repair: the user's own resources are triggered by it. */
function canRepair(settings: Settings, gone?: boolean): boolean {
  if (settings.on_update || (gone && settings.on_create)) return true;
  return Object.values(COMMAND_ATTRIBUTES).every((name) => !settings[name]);
}

function driftAttribute(drift: readonly Difference[], hidden: boolean): Value {
  const show = (value: Json): Json => (hidden && value !== null ? '(sensitive value)' : value);
  return record(drift.map((difference) => [nameOf(difference), { real: show(difference.real), desired: show(difference.desired) }]));
}
