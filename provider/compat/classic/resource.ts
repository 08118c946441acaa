import { create, remove, update } from './apply';
import { differencesFrom, readStored } from './observe';
import { planCreate, planUpdate } from './plan';
import { notePlannedCreate, recordsOf } from './recovery';
import { classicSchema } from './schema';
import { ClassicObject, ClassicRunner, limitOf } from './object';
import { Json, record } from '../../core/json';
import { hashOf } from '../../core/json-write';
import { DiagnosticError } from '../../core/diagnostic';
import { ClassicType } from '../../core/wiring';
import { TERRAFORM_PID } from '../../process/terraform-process';
import { isKnown, toJson } from '../../protocol/convert';
import {
  ConfigRequest, CreateRequest, DeleteRequest, PlanRequest, PlanResult, ReadRequest, StateResult, UpdateRequest, UpgradeRequest,
  UpgradeResult,
} from '../../protocol/messages';
import { Call, Resource } from '../../protocol/provider';
import { Schema } from '../../protocol/schema';
import { Attributes } from '../../protocol/value';
import { writeMemo } from '../../engine/memo';
import { checkSize, knownJson, settingsSoFar } from '../../sdk/configured';
import { ProviderContext, runnerFor } from '../../sdk/runner';
import { WrittenConfigs } from './written';

/** `stateful_map` and `stateful_string`, which differ only in the type of their value. */
export class ClassicResource implements Resource {
  public readonly schema: Schema;
  private readonly empty: Json;
  private readonly written = new WrittenConfigs();

  public constructor(private readonly typeName: ClassicType, private readonly context: ProviderContext) {
    const isMap = typeName === 'stateful_map';
    this.schema = classicSchema(isMap ? ['map', 'string'] : 'string', `An object whose value is a ${isMap ? 'map of strings' : 'string'}.`);
    this.empty = isMap ? record() : '';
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
    return { stored: { ...stored, real: stored.real ?? this.empty, gone: stored.gone ?? false, drift: stored.drift ?? record() } };
  }

  public async read({ state }: ReadRequest, call: Call): Promise<StateResult<Attributes | null>> {
    this.sawInState(state);
    return { state: await this.refresh(state, call) };
  }

  public async plan({ prior, config }: PlanRequest, call: Call): Promise<PlanResult> {
    const { typeName } = this;
    if (prior) this.sawInState(prior);
    else notePlannedCreate(typeName, config, this.context);
    if (!prior) return planCreate(typeName, config, this.empty, call);
    return planUpdate({ typeName, prior, config, ignored: this.written.ignoredIn(config) }, this.runner(call), call);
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

  private async refresh(state: Attributes, call: Call): Promise<Attributes | null> {
    const object = new ClassicObject(knownJson(state));
    const { revision, settings, memo, unfinished, applied } = object;
    // Cleared, so that the next plan shows the same drift again.
    const refreshed = { ...state, drift: record<Json>() };

    if (settings.construct) {
      // Terraform was killed between the destroy provisioner and the provider's delete.
      if (object.journal.has(revision, 'deleted')) return null;
      // A failed delete outlives the receipt, so state must hold the proof that the object is ours.
      if (!memo.owned && object.journal.finished(revision)) return { ...refreshed, memo: writeMemo({ files: memo.files, owned: true }) };
      if (!unfinished) return refreshed;
      // Terraform recorded the new value before the provisioner failed.
      return { ...refreshed, desired: applied, hash: hashOf(applied), memo: writeMemo({ ...memo, job: { ...unfinished, failed: true } }) };
    }
    if (!settings.on_read) return refreshed;
    const { real, gone } = await readStored(object, this.runner(call));
    const differs = differencesFrom(applied, { real }, {}).length > 0;
    return { ...refreshed, memo: writeMemo({ ...memo, gone, real: differs ? real : undefined }) };
  }

  private sawInState({ id }: Attributes): void {
    this.context.createLog?.sawInState(this.typeName, String(id));
  }

  private runner(call: Call): ClassicRunner {
    return { ...runnerFor(call, this.context), terraformPid: TERRAFORM_PID };
  }
}
