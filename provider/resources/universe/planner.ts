import { parseConfig } from './config';
import { ScriptSource } from './handler';
import { SCRIPT_NAMES } from './schema';
import { scriptArguments } from './script';
import { memoOf } from './state';
import { dict } from '../../core/json';
import { Change } from '../../engine/change';
import { IN_PLACE, Policy } from '../../engine/decide';
import { ObjectRecord } from '../../engine/record';
import { isComputedKey, withoutComputedKeys } from '../../handlers/universe';
import { isKnown } from '../../protocol/convert';
import { PlanResult } from '../../protocol/messages';
import { Call } from '../../protocol/provider';
import { Attributes, UNKNOWN, Value } from '../../protocol/value';
import { ChangeToPlan, Comparison, Planner } from '../definition';

export class UniversePlanner implements Planner {
  public constructor(private readonly handler: ScriptSource) {}

  public changeFor(planned: Attributes, config: Attributes): Change {
    return { desired: parseConfig(isKnown(planned.config) ? planned.config : config.config) };
  }

  public planCreate(config: Attributes): Attributes {
    this.isRunnable(config);
    return { ...config, id: UNKNOWN, config: UNKNOWN, memo: null };
  }

  public compare(prior: Attributes, config: Attributes): Comparison {
    const object = this.handler.codec.decode(prior);
    const applied = withoutComputedKeys(object.applied);
    const settingsChanged = this.handler.hasOtherCode(prior, config);
    const desired = isKnown(config.config) ? withoutComputedKeys(parseConfig(config.config)) : UNKNOWN;
    return { record: { ...object, applied, observed: applied }, desired, settingsChanged };
  }

  public async policy(): Promise<Policy & { name: string }> {
    return { ...IN_PLACE, name: this.handler.typeName };
  }

  public async planChange(change: ChangeToPlan, call: Call): Promise<PlanResult> {
    return { planned: await this.planned(change, call) };
  }

  /** Leaves `config` unknown wherever the script may compute a key, so that what refers to it waits for the answer. */
  private async planned({ prior, config, comparison, decision: { action } }: ChangeToPlan, call: Call): Promise<Attributes> {
    const object = comparison.record;
    const isRunnable = this.isRunnable(config);
    // terraform-provider-universe may have stored "" for an argument that is not set.
    const script = dict(SCRIPT_NAMES.map((name) => [name, config[name] || prior[name] ? config[name] : prior[name]]));
    if (action === 'none') return { ...prior, ...script };
    const memo = this.plannedMemo(object, prior, config);
    if (action === 'record') return { ...prior, ...script, memo };
    const planned = { ...prior, ...script, config: UNKNOWN, memo };
    if (!isKnown(config.config)) return planned;
    const desired = parseConfig(config.config);
    const reconciler = action === 'adopt' && isRunnable ? await this.handler.openConfigured(planned, call) : undefined;
    if (reconciler && (await reconciler.find(object.id, desired, object.pendingId)).drift.length > 0) {
      call.warn(`${this.handler.typeName}: the imported object "${object.id}" differs`, 'Apply will run update.');
    }
    const computes = Object.keys({ ...parseConfig(prior.config), ...desired }).some(isComputedKey);
    return action === 'adopt' || object.updateFailed || computes ? planned : { ...planned, config: config.config };
  }

  /** `memo` is not sensitive, so a plan that left it unknown would show it at every update. */
  private plannedMemo(object: ObjectRecord, prior: Attributes, config: Attributes): Value {
    if (object.place === undefined) return null;
    const place = this.isRunnable(config) ? this.handler.describe(config).place : undefined;
    return place === undefined ? UNKNOWN : memoOf({ ...object, origin: 'created', updateFailed: false, place }, prior.id);
  }

  /** Whether all arguments that say which script to run are known. If they are, and one is not set, it throws. */
  private isRunnable(config: Attributes): boolean {
    const isRunnable = isKnown([this.handler.context.arguments, ...SCRIPT_NAMES.map((name) => config[name])]);
    if (isRunnable) scriptArguments(this.handler.typeName, config, this.handler.context.arguments);
    return isRunnable;
  }
}
