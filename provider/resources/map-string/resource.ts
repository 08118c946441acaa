import { create, remove, update } from './apply';
import { observe, readStored } from './observe';
import { planCreate, planUpdate } from './plan';
import { notePlannedCreate, recordsOf } from './recovery';
import { refresh } from './refresh';
import { classicSchema } from './schema';
import { ClassicObject, ClassicRunner, limitOf } from './object';
import { dict, Json } from '../../core/json';
import { DiagnosticError } from '../../core/diagnostic';
import { ClassicType } from '../../settings/wiring';
import { isKnown, toJson } from '../../protocol/convert';
import {
  ConfigRequest, CreateRequest, DeleteRequest, PlanRequest, PlanResult, ReadRequest, StateResult, UpdateRequest, UpgradeRequest,
  UpgradeResult,
} from '../../protocol/messages';
import { Call, Resource } from '../../protocol/provider';
import { Schema } from '../../protocol/schema';
import { Attributes, UNKNOWN } from '../../protocol/value';
import { readMemo } from '../../engine/memo';
import { checkSize, hasOtherCode, knownJson, refuseUnappliedDelete, settingsOf, settingsSoFar } from '../configured';
import { RefreshFaults } from '../refresh-faults';
import { ProviderContext, runnerFor } from '../runner';
import { WrittenConfigs } from './written';

/** `stateful_map` and `stateful_string`, which differ only in the type of their value. */
export class ClassicResource implements Resource {
  public readonly schema: Schema;
  private readonly empty: Json;
  private readonly faults: RefreshFaults;
  private readonly written = new WrittenConfigs();

  public constructor(private readonly typeName: ClassicType, private readonly context: ProviderContext) {
    const isMap = typeName === 'stateful_map';
    this.schema = classicSchema(isMap ? ['map', 'string'] : 'string', `An object whose value is a ${isMap ? 'map of strings' : 'string'}.`);
    this.faults = new RefreshFaults(context.run, (state, config) => hasOtherCode(state, config, readMemo(state.memo).files));
    this.empty = isMap ? dict() : '';
  }

  public validate({ config }: ConfigRequest): void {
    this.context.createLog?.refuseDestroy();
    this.written.add(config);
    const settings = settingsSoFar(config);
    if (!settings.construct && config.construct === null && settings.on_read && config.real !== null && isKnown(config.real)) {
      throw new DiagnosticError('Both real and on_read are set', 'Each gives the real value. Remove one of them.', ['real']);
    }
    if (this.typeName === 'stateful_string' && (settings.replace_on ?? settings.ignore_drift)) {
      throw new DiagnosticError('A string has no keys', 'Remove replace_on and ignore_drift. With on_create alone, every change replaces.');
    }
    if (isKnown(config.desired)) {
      checkSize(toJson(config.desired), limitOf(settings));
    }
  }

  /** State from ashald/terraform-provider-stateful has the same version, fewer attributes, and perhaps a null `real`. */
  public upgrade({ stored }: UpgradeRequest): UpgradeResult {
    return { stored: { ...stored, real: stored.real ?? this.empty, gone: stored.gone ?? false, drift: stored.drift ?? dict() } };
  }

  public async read({ state }: ReadRequest, call: Call): Promise<StateResult<Attributes | null>> {
    this.sawInState(state);
    return { state: await refresh(state, this.context, this.runner(call), this.faults, call) };
  }

  public async plan({ prior, config }: PlanRequest, call: Call): Promise<PlanResult> {
    const { typeName } = this;
    if (prior) this.sawInState(prior);
    else notePlannedCreate(typeName, config, this.context);
    this.faults.raise(prior, config, call);
    if (!prior) return planCreate(typeName, config, this.empty, call);
    const ignored = this.written.ignoredIn(config);
    return this.checked(await planUpdate({ typeName, prior, config, ignored }, this.runner(call), call), prior, config, call);
  }

  public planDelete({ prior }: DeleteRequest, call: Call): Promise<void> {
    const [object, runner] = [new ClassicObject(knownJson(prior)), this.runner(call)];
    return runner.run.plan('doomed', async () => {
      if (!object.settings.on_delete) return undefined;
      // The data source of a construct has left the configuration with it, or has read the object of another instance.
      const { real, gone } = await readStored(object, runner).catch(() => ({ real: undefined, gone: false }));
      return gone ? undefined : object.planned(runner, real);
    });
  }

  public async create({ planned }: CreateRequest, call: Call): Promise<StateResult> {
    return { state: await create(planned, this.runner(call), call, recordsOf(this.typeName, this.context, call)) };
  }

  public async update(request: UpdateRequest, call: Call): Promise<StateResult> {
    return { state: await update(request, this.runner(call), call) };
  }

  public async delete({ prior }: DeleteRequest, call: Call): Promise<StateResult<Attributes | null>> {
    this.sawInState(prior);
    return { state: await remove(prior, this.runner(call), call) };
  }

  /** Applies the rules that every resource has to the plan for a map or string that is in state. */
  private async checked(plan: PlanResult, prior: Attributes, config: Attributes, call: Call): Promise<PlanResult> {
    const [object, runner] = [new ClassicObject(knownJson(prior)), this.runner(call)];
    const stored = object.stored(runner);
    if (plan.replace?.length || runner.run.command().isDestroy) refuseUnappliedDelete(stored.name, object.settings, config);
    if (plan.replace?.length) return plan;
    // With new options, the instance will stand for what they reach.
    const hasNewCode = isKnown(settingsOf(config)) && hasOtherCode(prior, config, object.memo.files);
    for (const kept of [object, ...hasNewCode ? [new ClassicObject(knownJson({ ...prior, ...settingsOf(config) }))] : []]) {
      await runner.run.plan('kept', async () => {
        const { real = object.applied, gone } = observe(object, config, object.settings) ?? {};
        return gone ? undefined : kept.planned(runner, real);
      });
    }
    stored.warnIfElsewhere(call);
    const mayBeElsewhere = stored.isElsewhere || (this.context.hasUnknownEnvironment && object.memo.place !== undefined);
    return mayBeElsewhere ? { ...plan, planned: { ...plan.planned, memo: UNKNOWN } } : plan;
  }

  private sawInState({ id }: Attributes): void {
    this.context.createLog?.sawInState(this.typeName, String(id));
  }

  private runner(call: Call): ClassicRunner {
    return { ...runnerFor(call, this.context), run: this.context.run };
  }
}
