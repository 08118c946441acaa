import { decideChange, policyOf } from './decision';
import { ClassicObject, withoutNulls } from './object';
import { Ignored, differencesFrom, observeDespite } from './observe';
import { checkPaths } from './paths';
import { paragraphs } from '../../core/diagnostic';
import { dict, Json, Path } from '../../core/json';
import { COMMAND_ATTRIBUTES, Settings } from '../../settings/settings';
import { Advice, cannotRepair, KEY_OPTIONS } from '../../engine/advice';
import { describeDifferences, Difference } from '../../engine/drift/compare';
import { nameOfTarget, Runner } from '../../engine/open';
import { Sensitivity } from '../../engine/sensitivity';
import { storeFiles } from '../../handlers/code-files';
import { isAttributes, isKnown, toJson } from '../../protocol/convert';
import { PlanResult } from '../../protocol/messages';
import { Call } from '../../protocol/provider';
import { Attributes, UNKNOWN, Value } from '../../protocol/value';
import { knownJson, planSettings, sameValue, settingsSoFar } from '../configured';
import { warnOfPrecaution } from '../plan-warnings';

/** What a planned update will do. `create` makes an object that is gone. `record` runs nothing, as the object has the new value. */
export type PlannedAction = 'create' | 'update' | 'record';

interface UpdateToPlan {
  readonly typeName: string;
  readonly prior: Attributes;
  readonly config: Attributes;
  readonly ignored: Ignored;
}

const CHANGING = { hash: UNKNOWN, revision: UNKNOWN, memo: UNKNOWN };

/**
 * State's `real` and `gone` are never null and never change: Terraform lets a provider plan a prior value
 * in place of a configured one only if it is not null, and that is what keeps the plan empty after a repair.
 */
export function planCreate(typeName: string, config: Attributes, empty: Json, call: Call): PlanResult {
  const settings = settingsSoFar(config);
  storeFiles(settings);
  checkPaths(nameOfTarget({ settings, typeName }), settings, [config.desired], config.real, call);
  return { planned: { ...config, ...CHANGING, id: UNKNOWN, real: config.real ?? empty, gone: config.gone ?? false, drift: dict() } };
}

export async function planUpdate({ typeName, prior, config, ignored }: UpdateToPlan, runner: Runner, call: Call): Promise<PlanResult> {
  const object = new ClassicObject(knownJson(prior));
  const settings = settingsSoFar(config);
  const name = nameOfTarget({ settings, typeName });
  const desired = withoutNulls(config.desired);
  const edited = !sameValue(desired, object.desired);
  const planned = planSettings(prior, config, object.memo.files);
  const kept: Attributes = { ...prior, ...planned.attributes, desired: edited ? config.desired : prior.desired };

  const seen = await observeDespite(ignored, object, config, settings, runner);
  const policy = policyOf(config, settings);
  const decision = await decideChange(object, { desired, settings, policy, seen }, runner);
  if (decision.action === 'replace') {
    if (decision.isPrecaution) warnOfPrecaution(name, policy, decision.paths, call);
    const isShown = new Sensitivity(settings).mayQuote([]);
    return { planned: { ...kept, ...CHANGING }, replace: forcingPaths(prior.desired, kept.desired, decision.paths, isShown) };
  }
  const missingOptions = typeof object.desired === 'string' ? KEY_OPTIONS : [];
  checkPaths(name, settings, [config.desired, object.applied], seen?.real ?? null, call);
  if (!seen || !isKnown(desired)) {
    const unknown = !seen || seen.gone || seen.real !== undefined;
    return { planned: { ...kept, ...CHANGING, drift: unknown ? UNKNOWN : dict() } };
  }

  const found = differencesFrom(toJson(desired), seen, settings);
  // A key that differs only because the user has just edited it has not drifted.
  const drifted = new Set(differencesFrom(object.desired, seen, settings).map(keyOf));
  const drift = found.filter((difference) => drifted.has(keyOf(difference)));
  // In plain HCL, nothing says whether a value is sensitive.
  const hidden = config.sensitive === null ? settings.construct === undefined : config.sensitive !== false;
  const describe = (): string => describeDifferences(drift, new Sensitivity({ ...settings, sensitive: hidden }));
  const broken = seen.gone === true || found.length > 0;

  if (edited || object.unfinished || (broken && canRepair(settings, seen.gone))) {
    const shown = driftAttribute(drift, hidden);
    // A plan hides an attribute that has not changed. Refresh clears `drift` for that reason, but `-refresh=false` skips that step.
    if (drift.length > 0 && sameValue(shown, prior.drift)) call.warn(`${name} has drifted again`, describe());
    const needsNoCommand = (decision.action === 'record' || decision.action === 'none') && !broken;
    const plannedAction: PlannedAction = seen.gone ? 'create' : needsNoCommand ? 'record' : 'update';
    return { planned: { ...kept, ...CHANGING, drift: shown }, plannedAction };
  }
  if (broken) {
    call.warn(
      seen.gone ? `${name} is gone` : `${name} has drifted`,
      paragraphs(describe(), cannotRepair(new Advice(settings, missingOptions), seen.gone ? 'create' : 'update')),
    );
  }
  return { planned: { ...kept, memo: planned.changed ? UNKNOWN : prior.memo } };
}

/** A resource with no commands at all counts as repairable: its `hash` becomes unknown, which triggers the user's own resources. */
function canRepair(settings: Settings, gone?: boolean): boolean {
  if (settings.on_update || (gone && settings.on_create)) return true;
  return Object.values(COMMAND_ATTRIBUTES).every((name) => !settings[name]);
}

/** The key as the map has it, which is not always how a path spells it. */
function keyOf({ path: [key = 'value'] }: Difference): string {
  return String(key);
}

function driftAttribute(drift: readonly Difference[], hidden: boolean): Value {
  const show = (value: Json): Json => (hidden && value !== null ? '(sensitive value)' : value);
  return dict(drift.map((difference) => [keyOf(difference), { real: show(difference.real), desired: show(difference.desired) }]));
}

/**
 * The paths that Terraform marks with "forces replacement". It ignores a path that shows no change, and would then update in place.
 * After a failed update, `desired` in state may be the new value already, so the unknown `hash` is marked instead.
 */
function forcingPaths(before: Value, after: Value, causes: readonly Path[], isShown: boolean): Path[] {
  if (sameValue(before, after)) return [['hash']];
  const keys = isAttributes(before) && isAttributes(after)
    ? causes.flatMap(([key]) => (key === undefined || sameValue(before[key], after[key]) ? [] : [['desired', String(key)]]))
    : [];
  // A plan shows no keys of a sensitive map, so the map itself needs the mark.
  return isShown && keys.length > 0 ? keys : [['desired'], ...keys];
}
