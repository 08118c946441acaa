import { policyOf, recordToCompare } from './decision';
import { ClassicHandler } from './handler';
import { ClassicObject, withoutNulls } from './object';
import { differencesFrom, Observation, observe, observeDespite } from './observe';
import { checkPaths } from './paths';
import { WiredChange } from './wired';
import { WrittenConfigs } from './written';
import { DiagnosticError, paragraphs } from '../../core/diagnostic';
import { dict, Json, Path } from '../../core/json';
import { Advice, cannotRepair, KEY_OPTIONS } from '../../engine/advice';
import { describeDifferences, Difference } from '../../engine/drift/compare';
import { nameOfTarget } from '../../engine/open';
import { Sensitivity } from '../../engine/sensitivity';
import { storeFiles } from '../../handlers/code-files';
import { GONE } from '../../handlers/handler';
import { isAttributes, isKnown, toJson } from '../../protocol/convert';
import { PlanResult } from '../../protocol/messages';
import { Call } from '../../protocol/provider';
import { Attributes, UNKNOWN, Value } from '../../protocol/value';
import { readLocation } from '../../settings/construct-location';
import { COMMAND_ATTRIBUTES, Settings } from '../../settings/settings';
import { ClassicType } from '../../settings/wiring';
import { knownJson, planSettings, refuseUnappliedDelete, sameValue, settingsSoFar } from '../configured';
import { ChangeToPlan, Comparison, NamedPolicy, Planner } from '../definition';

const CHANGING = { hash: UNKNOWN, revision: UNKNOWN, memo: UNKNOWN };

interface ClassicComparison extends Comparison {
  /** It is absent while unknown. */
  readonly seen?: Observation;
}

/**
 * State's `real` and `gone` are never null and never change: Terraform lets a provider plan a prior value in place of a configured one
 * only if it is not null, and that is what keeps the plan empty after a repair.
 */
export class ClassicPlanner implements Planner {
  public readonly written = new WrittenConfigs();

  public constructor(private readonly typeName: ClassicType, private readonly empty: Json, private readonly handler: ClassicHandler) {}

  public changeFor(planned: Attributes, config: Attributes, state?: Attributes): WiredChange {
    const prior = state && new ClassicObject(knownJson(state));
    return { desired: withoutNulls(toJson(planned.desired)), prior, seen: prior && observe(prior, config, settingsSoFar(planned)) };
  }

  public planCreate(config: Attributes, call: Call): Attributes {
    const settings = settingsSoFar(config);
    storeFiles(settings);
    checkPaths(this.nameOf(settings), settings, [config.desired], config.real, call);
    return { ...config, ...CHANGING, id: UNKNOWN, real: config.real ?? this.empty, gone: config.gone ?? false, drift: dict() };
  }

  public async compare(prior: Attributes, config: Attributes, call: Call): Promise<ClassicComparison> {
    const [object, settings, runner] = [new ClassicObject(knownJson(prior)), settingsSoFar(config), this.handler.runner(call)];
    const desired = withoutNulls(config.desired);
    const seen = await observeDespite(this.written.ignoredIn(config), object, config, settings, runner);
    return {
      record: await recordToCompare(object, { desired, settings, policy: policyOf(config, settings), seen }, runner),
      desired,
      settingsChanged: planSettings(prior, config, object.memo.files).changed,
      seen,
      real: seen?.gone ? GONE : seen?.real,
    };
  }

  public async policy(_prior: Attributes, config: Attributes): Promise<NamedPolicy> {
    const settings = settingsSoFar(config);
    return { ...policyOf(config, settings), name: this.nameOf(settings) };
  }

  /** Its action is `create` for an object that is gone. */
  public planChange({ prior, config, comparison, decision, isElsewhere }: ChangeToPlan, call: Call): PlanResult {
    const { desired, seen, settingsChanged } = comparison as ClassicComparison;
    const [object, settings] = [new ClassicObject(knownJson(prior)), settingsSoFar(config)];
    const name = this.nameOf(settings);
    const edited = !sameValue(desired, object.desired);
    const kept: Attributes = { ...prior, ...planSettings(prior, config).attributes, desired: edited ? config.desired : prior.desired };
    if (decision.action === 'replace' || this.handler.runner(call).run.command().isDestroy) {
      refuseUnappliedDelete(this.nameOf(object.settings), object.settings, config);
    }
    if (decision.action === 'replace') {
      const isShown = new Sensitivity(settings).mayQuote([]);
      return { planned: { ...kept, ...CHANGING }, replace: forcingPaths(prior.desired, kept.desired, decision.paths, isShown) };
    }
    checkPaths(name, settings, [config.desired, object.applied], seen?.real ?? null, call);
    if (!seen || !isKnown(desired)) {
      this.refuseTargetWithoutTrigger(settings, call);
      const unknown = !seen || seen.gone || seen.real !== undefined;
      return { planned: { ...kept, ...CHANGING, drift: unknown ? UNKNOWN : dict() }, plannedAction: 'update' };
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
      const plannedAction = seen.gone ? 'create' : needsNoCommand ? 'record' : 'update';
      if (plannedAction !== 'record') this.refuseTargetWithoutTrigger(settings, call);
      return { planned: { ...kept, ...CHANGING, drift: shown }, plannedAction };
    }
    if (broken) {
      const missingOptions = typeof object.desired === 'string' ? KEY_OPTIONS : [];
      call.warn(
        seen.gone ? `${name} is gone` : `${name} has drifted`,
        paragraphs(describe(), cannotRepair(new Advice(settings, missingOptions), seen.gone ? 'create' : 'update')),
      );
    }
    return settingsChanged || isElsewhere
      ? { planned: { ...kept, memo: UNKNOWN }, plannedAction: 'record' }
      : { planned: kept, plannedAction: '' };
  }

  /** The trigger runs the job of an update. It depends on the resource, so a `-target` that names only the resource leaves it out. */
  private refuseTargetWithoutTrigger(settings: Settings, call: Call): void {
    const { targets = [], isDestroy, isRefreshOnly } = this.handler.runner(call).run.command();
    if (!settings.construct || !(settings.on_create ?? settings.on_update) || isDestroy || isRefreshOnly) return;
    const { address } = readLocation(settings.construct);
    const triggerOf = (target: string): string => target.replace(`${this.typeName}.`, 'null_resource.');
    const target = targets.find((each) => `.${each.replace(/\[[^[]*$/, '')}`.endsWith(`.${address}`) && !targets.includes(triggerOf(each)));
    if (target === undefined) return;
    throw new DiagnosticError(
      `${this.nameOf(settings)}: this -target would not run its update`,
      `The update runs from another resource, which ${target} leaves out. Use -target='${triggerOf(target)}', which includes both.`,
    );
  }

  private nameOf(settings: Settings): string {
    return nameOfTarget({ settings, typeName: this.typeName });
  }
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
