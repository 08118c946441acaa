import { knowsWhatToHide } from './hidden-outputs';
import { ObjectHandler } from './handler';
import { checkMovedTriggers } from './move';
import { explainReplacement } from './replacement';
import { PLANNING_ARGUMENTS } from './schema';
import { planStableOutputs, unknownOutputs } from './stable-outputs';
import { OBJECT_CODEC, objectName, outputAttributes, settingsIn } from './state';
import { explainTriggers, planTriggers } from './triggers';
import { Json, mapValues } from '../../core/json';
import { Change } from '../../engine/change';
import { isUnknown } from '../../engine/decide';
import { readMemo } from '../../engine/memo';
import { Reconciler } from '../../engine/reconciler';
import { ObjectRecord } from '../../engine/record';
import { unappliedDeleteError } from '../../engine/stored-code';
import { storeFiles } from '../../handlers/code-files';
import { compared } from '../../handlers/universe';
import { isKnown, toJson, unwrap } from '../../protocol/convert';
import { PlanResult } from '../../protocol/messages';
import { Call } from '../../protocol/provider';
import { Attributes, UNKNOWN, Value } from '../../protocol/value';
import { SETTING_NAMES } from '../../settings/read-settings';
import { Settings } from '../../settings/settings';
import { planSettings, refuseUnappliedDelete, sameValue, settingsSoFar } from '../configured';
import { ChangeToPlan, Comparison, NamedPolicy, Planner } from '../definition';
import { isFile, keepsReleasedMode } from '../file/file';
import { ProviderContext } from '../runner';
import { checkValuePaths, refuseOldSpellings } from '../safety-paths';

const CHANGING = { hash: UNKNOWN, memo: UNKNOWN };

export class ObjectPlanner implements Planner {
  public constructor(private readonly handler: ObjectHandler, private readonly context: ProviderContext) {}

  public changeFor(planned: Attributes): Change {
    return { desired: toJson(planned.desired) };
  }

  public planCreate(config: Attributes, call: Call): Attributes {
    const settings = settingsSoFar(config);
    storeFiles(settings);
    checkPaths(settings, [unwrap(config.desired)], call);
    planTriggers(config, undefined, call);
    return { ...config, ...CHANGING, ...unknownOutputs(config), id: UNKNOWN };
  }

  public compare(prior: Attributes, config: Attributes, call: Call): Comparison {
    const settings = settingsSoFar(config);
    const object = OBJECT_CODEC.decode(prior);
    return {
      record: { ...object, applied: compared(object.applied, settings), observed: compared(object.observed, settings) },
      desired: isUnknown(config.desired) ? UNKNOWN : compared(unwrap(config.desired) as Json, settings),
      triggers: planTriggers(config, object.triggers, call),
      settingsChanged: planSettings(prior, config, readMemo(prior.memo).files).changed
        || Object.keys(PLANNING_ARGUMENTS).some((name) => !sameValue(prior[name], config[name])),
    };
  }

  /** Only a module itself knows whether it can update. */
  public async policy(prior: Attributes, config: Attributes, call: Call, opened?: Reconciler): Promise<NamedPolicy> {
    const settings = settingsSoFar(config);
    const isUsable = !settings.handler || SETTING_NAMES.every((name) => isKnown(config[name] ?? null));
    const { handler } = this;
    const { lifecycle, detector } = opened ?? await handler.open(isUsable ? { settings } : handler.storedTarget(prior), call);
    const isAll = (lifecycle.can('create') && !lifecycle.can('update')) || !isKnown(config.replace_on ?? null);
    return { name: objectName(settings), replaceOn: isAll ? 'all' : settings.replace_on ?? [], canRead: lifecycle.can('read'), detector };
  }

  public async planChange(change: ChangeToPlan, call: Call): Promise<PlanResult> {
    const { action, paths, triggers = [] } = change.decision;
    // Terraform prints no "forces replacement" beside a dynamic attribute, and none shows the trigger files, so `hash` carries it.
    const forTriggers = triggers.map(({ part }) => (part === 'values' ? 'triggers' : 'hash'));
    const forcing = [...paths.length > 0 ? ['desired', 'hash'] : [], ...forTriggers];
    return { planned: await this.planned(change, call), replace: action === 'replace' ? [...new Set(forcing)].map((name) => [name]) : [] };
  }

  private async planned(change: ChangeToPlan, call: Call): Promise<Attributes> {
    const { prior, config, comparison, decision } = change;
    // The plan that Terraform repeats at apply has no refresh, and must agree with a first plan in which the content was unknown.
    if (change.hasRefreshed && keepsReleasedMode(prior, config)) return prior;
    const { action } = decision;
    const { record, desired } = comparison;
    const settings = settingsSoFar(config);
    const kept = {
      ...prior,
      ...planSettings(prior, config, readMemo(prior.memo).files).attributes,
      ...mapValues(PLANNING_ARGUMENTS, (_, name) => config[name] ?? null),
    };
    refuseOldSpellings(objectName(settings), settings, [desired, record.applied], record.outputs);
    explainReplacement(change, call);
    explainTriggers(objectName(settings), decision, call);
    if (record.wasMoved) checkMovedTriggers(objectName(settings), record.triggers, comparison.triggers);
    if (action !== 'replace') checkPaths(settings, [desired, record.applied], call);
    if (action === 'adopt' && isKnown(config)) await this.previewImport(record, config, call);
    if (action !== 'adopt' && (action === 'replace' || this.context.run.command().isDestroy)) await this.checkDelete(prior, config, call);
    if (action === 'none') return kept;
    const stableOutputs = (): Attributes => planStableOutputs(prior, config, record.outputs, call);
    if (action === 'update') return { ...kept, desired: config.desired, ...CHANGING, ...stableOutputs() };
    if (action !== 'record') return { ...kept, desired: config.desired, ...CHANGING, ...unknownOutputs(config) };

    const isSplitKnown = knowsWhatToHide(config);
    return {
      ...kept,
      ...CHANGING,
      desired: sameValue(desired, record.observed) ? prior.desired : config.desired,
      hash: sameValue(desired, record.applied) && sameValue(desired, record.observed) ? prior.hash : UNKNOWN,
      ...isSplitKnown ? outputAttributes(record.outputs, config, prior) : stableOutputs(),
    };
  }

  /** Refuses to go on to a delete that only the configuration has. Only a module itself knows whether it has one. */
  private async checkDelete(prior: Attributes, config: Attributes, call: Call): Promise<void> {
    const stored = settingsIn(prior);
    refuseUnappliedDelete(objectName(stored), stored, config);
    if (!stored.handler?.module || !isKnown(config) || !this.handler.hasOtherCode(prior, config)) return;
    const canDelete = async (opening: Promise<Reconciler>): Promise<boolean> => (await opening).lifecycle.can('delete');
    const { handler } = this;
    const target = handler.storedTarget(prior);
    if (await canDelete(handler.open(target, call)).catch(() => true) || !await canDelete(handler.openConfigured(config, call))) return;
    throw unappliedDeleteError(objectName(stored), target.selector);
  }

  /** This is the first call that has both the ID and the read command. */
  private async previewImport(object: ObjectRecord, config: Attributes, call: Call): Promise<void> {
    const reconciler = await this.handler.openConfigured(config, call);
    const { drift } = await reconciler.findAdopted(object, toJson(config.desired));
    if (drift.length === 0) return;
    const { lifecycle } = reconciler;
    call.warn(`${lifecycle.name}: the imported object "${object.id}" differs`, `${reconciler.describe(drift)}\n\nApply will run update.`);
  }
}

function checkPaths(settings: Settings, values: readonly Value[], call: Call): void {
  if (!isFile(settings)) checkValuePaths(objectName(settings), settings, values, call);
}
