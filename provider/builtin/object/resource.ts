import { importObject } from './import';
import { planCreate, planUpdate } from './plan';
import { OBJECT_SCHEMA } from './schema';
import { objectName, Open, opener, outputAttributes, readStored, TYPE_NAME } from './state';
import { ClassicObject } from '../../compat/classic/object';
import { equalJson, isJsonObject, Json, JsonObject, mapValues, record } from '../../core/json';
import { hashOf } from '../../core/json-write';
import { MAX_VALUE_BYTES } from '../../core/limits';
import { DiagnosticError } from '../../core/diagnostic';
import { COMMAND_ATTRIBUTES, Settings } from '../../core/settings';
import { GONE } from '../../handlers/handler';
import { withDifferences } from '../../engine/compare';
import { installedName, providerName } from '../../install/name';
import { conform, isKnown, toJson } from '../../protocol/convert';
import { Call, MoveSource, Plan, Resource } from '../../protocol/provider';
import { Attributes, Typed, Value } from '../../protocol/value';
import { StoredFiles, storeFiles } from '../../handlers/code-files';
import { currentSettings } from '../../engine/last-synth';
import { writeMemo } from '../../engine/memo';
import { SETTING_NAMES } from '../../core/read-settings';
import { checkSize, settingsSoFar } from '../../sdk/configured';
import { warnOfNewHost } from '../../sdk/hosts';
import { Configuration } from '../../sdk/runner';
import { Tracked } from '../../sdk/tracked';

export class ObjectResource implements Resource {
  public readonly schema = OBJECT_SCHEMA;

  public constructor(private readonly configuration: Configuration) {}

  public validate(config: Attributes): void {
    settingsSoFar(config);
    const given = (name: string): boolean => config[name] !== null && isKnown(config[name]);
    const command = Object.values(COMMAND_ATTRIBUTES).find((name) => name !== 'is_ready' && given(name));
    if (command && given('handler')) {
      throw new DiagnosticError(`Both handler and ${command} are set`, 'A handler serves every event. Remove one of them.', [command]);
    }
    if (isKnown(config.desired)) checkSize(toJson(config.desired), MAX_VALUE_BYTES);
  }

  /** Writes what has drifted over `desired`, so that the plan is Terraform's own nested diff. */
  public async read(state: Attributes, call: Call): Promise<Attributes | null> {
    const stored = readStored(state);
    if (stored.memo.imported) return state;
    const settings = currentSettings(stored.settings, stored.applied);
    const found = await (await this.open(call)(settings, stored.memo.files)).refresh(stored);
    if (found === GONE) {
      // The plan will have no prior state to compare with.
      warnOfNewHost(objectName(settings), stored.settings, settings, call);
      return null;
    }
    const { drift } = found;
    const shown = drift.length > 0 ? withDifferences(stored.applied, drift) : stored.applied;
    return {
      ...state,
      desired: equalJson(shown, stored.shown) ? state.desired : typedLike(state.desired, shown),
      ...outputAttributes(found.outputs, settings),
      memo: writeMemo({ ...stored.memo, drifted: drift.length > 0 ? { applied: stored.applied } : undefined }),
    };
  }

  public async plan(prior: Attributes | null, config: Attributes, call: Call): Promise<Plan> {
    return prior ? planUpdate(prior, config, this.open(call), call) : planCreate(config);
  }

  public async create(planned: Attributes, _config: Attributes, call: Call): Promise<Attributes> {
    const settings = settingsSoFar(planned);
    const files = storeFiles(settings);
    return recorded(planned, await (await this.open(call)(settings)).create(toJson(planned.desired)), settings, files);
  }

  public async update(prior: Attributes, planned: Attributes, _config: Attributes, call: Call): Promise<Attributes> {
    if (isKnown(planned.memo)) return planned;
    const stored = readStored(prior);
    const settings = settingsSoFar(planned);
    const files = storeFiles(settings, stored.memo.files);
    const desired = toJson(planned.desired);
    if (isKnown(planned.outputs)) return recorded(planned, { ...stored, applied: desired }, settings, files);

    const tracker = await this.open(call)(settings);
    const found = stored.memo.imported ? await tracker.find(stored.id, desired) : undefined;
    if (found?.drift.length === 0) return recorded(planned, found, settings, files);
    try {
      const before = found ? { ...found, applied: withDifferences(desired, found.drift) } : stored;
      return recorded(planned, await tracker.update(before, desired), settings, files);
    } catch (error) {
      call.fail(error);
      // It may have changed enough for read to find nothing amiss.
      return { ...prior, memo: writeMemo({ ...stored.memo, job: { event: 'update', failed: true } }) };
    }
  }

  public async delete(prior: Attributes, call: Call): Promise<void> {
    const stored = readStored(prior);
    if (stored.memo.owned) {
      const tracker = await this.open(call)(currentSettings(stored.settings, stored.applied), stored.memo.files, stored.settings);
      return tracker.delete(stored);
    }
    const reason = stored.memo.imported ? 'It was imported but never applied, so state has no delete command' : 'Its create did not finish';
    call.warn(`${objectName(stored.settings)}: delete was skipped`, `${reason}. Remove "${stored.id}" by hand.`);
  }

  public import(id: string, call: Call): Promise<Attributes> {
    return importObject(id, this.open(call));
  }

  public move({ typeName, stored }: MoveSource): Attributes {
    if (!['stateful_map', `${installedName()}_map`, `${providerName()}_map`].includes(typeName)) {
      throw new DiagnosticError(
        `Cannot move ${typeName} to ${TYPE_NAME}`,
        'Only stateful_map can be moved here. Import the object instead.',
      );
    }
    // Stored JSON wraps the value of a dynamic attribute with its type.
    const isDynamic = (name: string): boolean => name !== 'desired' && OBJECT_SCHEMA.attributes[name]?.type === 'dynamic';
    const attributes = mapValues(stored, (value, name) => (isDynamic(name) && isJsonObject(value) ? value.value : value));
    const { id, applied, unfinished, ownedUnlessTainted: owned, memo: { files } } = new ClassicObject(attributes);
    return {
      ...record(SETTING_NAMES.map((name) => [name, attributes[name] ?? null])),
      id: String(id),
      desired: applied,
      hash: hashOf(applied),
      ...outputAttributes(record(), {}),
      memo: writeMemo({ owned, files, job: unfinished && { event: 'update', failed: true } }),
    };
  }

  private open(call: Call): Open {
    return opener(call, this.configuration);
  }
}

function recorded(planned: Attributes, { id, applied, reported, outputs }: Tracked, settings: Settings, files: StoredFiles): Attributes {
  const memo = writeMemo({ owned: true, files, reported: unlessEmpty(reported) });
  return { ...planned, id, hash: hashOf(applied), ...outputAttributes(outputs, settings), memo };
}

function unlessEmpty(object: JsonObject): JsonObject | undefined {
  return Object.keys(object).length > 0 ? object : undefined;
}

/** Terraform marks sensitive parts by paths that depend on the type, so a map had better stay a map. */
function typedLike(model: Value, json: Json): Value {
  const value = model instanceof Typed ? conform(json, model.type) : undefined;
  return value === undefined ? json : new Typed((model as Typed).type, value);
}
