import { create, remove, update } from './apply';
import { differencesFrom } from './observe';
import { planCreate, planUpdate } from './plan';
import { classicSchema } from './schema';
import { ClassicObject, limitOf } from './object';
import { Json, JsonObject, record } from '../../core/json';
import { hashOf } from '../../core/json-write';
import { DiagnosticError } from '../../core/diagnostic';
import { ClassicType } from '../../core/wiring';
import { GONE } from '../../handlers/handler';
import { isKnown, toJson } from '../../protocol/convert';
import { Call, Plan, Resource } from '../../protocol/provider';
import { Schema } from '../../protocol/schema';
import { Attributes } from '../../protocol/value';
import { writeMemo } from '../../engine/memo';
import { checkSize, knownJson, settingsSoFar } from '../../sdk/configured';
import { Configuration, runnerFor } from '../../sdk/runner';

/** `stateful_map` and `stateful_string`, which differ only in the type of their value. */
export class ClassicResource implements Resource {
  public readonly schema: Schema;
  private readonly empty: Json;

  public constructor(private readonly typeName: ClassicType, private readonly configuration: Configuration) {
    const isMap = typeName === 'stateful_map';
    this.schema = classicSchema(isMap ? ['map', 'string'] : 'string', `An object whose value is a ${isMap ? 'map of strings' : 'string'}.`);
    this.empty = isMap ? record() : '';
  }

  public validate(config: Attributes): void {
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
  public upgrade(stored: JsonObject): JsonObject {
    return { ...stored, real: stored.real ?? this.empty, gone: stored.gone ?? false, drift: stored.drift ?? record() };
  }

  public async read(state: Attributes, call: Call): Promise<Attributes | null> {
    const object = new ClassicObject(knownJson(state));
    const { id, revision, settings, memo, unfinished, applied } = object;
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
    const real = await object.lifecycle(runnerFor(call, this.configuration)).read({ id, desired: applied });
    const differs = real !== GONE && differencesFrom(applied, { real }, {}).length > 0;
    return { ...refreshed, memo: writeMemo({ ...memo, gone: real === GONE, real: differs ? real : undefined }) };
  }

  public async plan(prior: Attributes | null, config: Attributes, call: Call): Promise<Plan> {
    return prior ? planUpdate(this.typeName, prior, config, call) : planCreate(config, this.empty);
  }

  public create(planned: Attributes, _config: Attributes, call: Call): Promise<Attributes> {
    return create(planned, runnerFor(call, this.configuration), call);
  }

  public update(prior: Attributes, planned: Attributes, config: Attributes, call: Call): Promise<Attributes> {
    return update(prior, planned, config, runnerFor(call, this.configuration), call);
  }

  public delete(prior: Attributes, call: Call): Promise<Attributes | void> {
    return remove(prior, runnerFor(call, this.configuration), call);
  }
}
