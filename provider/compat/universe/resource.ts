import { parseConfig, sameConfig } from './config';
import { SCRIPT_NAMES, UNIVERSE_SCHEMA } from './schema';
import { checkIdKey, Script, scriptArguments } from './script';
import { equalJson, JsonObject, record } from '../../core/json';
import { writeJson } from '../../core/json-write';
import { DiagnosticError } from '../../core/diagnostic';
import { isComputedKey } from '../../handlers/universe';
import { isKnown } from '../../protocol/convert';
import { Call, Plan, Resource } from '../../protocol/provider';
import { Attributes, UNKNOWN } from '../../protocol/value';
import { noteCreated, unlessReplaced } from '../../sdk/replacements';
import { Configuration, runnerFor } from '../../sdk/runner';

/** The values of `memo`, which is otherwise null. */
const IMPORTED = 'imported';
const UPDATE_FAILED = 'update failed';

export interface UniverseConfiguration extends Configuration {
  /** The provider's arguments, as Terraform gave them. */
  arguments: Attributes;
}

/** A resource type of terraform-provider-universe. */
export class UniverseResource implements Resource {
  public readonly schema = UNIVERSE_SCHEMA;
  /** `config` is an argument, and yet the script's answer replaces it. */
  public readonly legacyTypeSystem = true;

  public constructor(private readonly typeName: string, private readonly configuration: UniverseConfiguration) {}

  public validate(config: Attributes): void {
    checkIdKey(config);
    if (typeof config.config === 'string') parseConfig(config.config);
  }

  public async read(state: Attributes, call: Call): Promise<Attributes | null> {
    // Without all of its environment, a script might look in the wrong place and say that the object is gone.
    if (state.memo === IMPORTED || !isKnown(this.configuration.arguments)) return state;
    const stored = parseConfig(state.config);
    const real = await this.script(state, call).read(String(state.id), stored);
    if (!real) return null;
    return equalJson(real, stored) ? state : { ...state, config: writeJson(real) };
  }

  /** Leaves `config` unknown wherever the script may compute a key, so that what refers to it waits for the answer. */
  public async plan(prior: Attributes | null, config: Attributes, call: Call): Promise<Plan> {
    const runnable = isKnown([this.configuration.arguments, ...SCRIPT_NAMES.map((name) => config[name])]);
    if (runnable) scriptArguments(this.typeName, config, this.configuration.arguments);
    if (!prior) return { planned: { ...config, id: UNKNOWN, config: UNKNOWN, memo: null } };

    // The original may have stored "" for an argument that is not set.
    const script = record(SCRIPT_NAMES.map((name) => [name, config[name] || prior[name] ? config[name] : prior[name]]));
    const planned = { ...prior, ...script, config: UNKNOWN, memo: null };
    if (!isKnown(config.config)) return { planned };
    const [stored, desired] = [prior.config, config.config].map(parseConfig);
    if (prior.memo === IMPORTED && runnable && !sameConfig(await this.find(planned, desired, call), desired)) {
      call.warn(`${this.typeName}: the imported object "${String(prior.id)}" differs`, 'Apply will run update.');
    }
    if (prior.memo !== null) return { planned };
    if (sameConfig(stored, desired)) return { planned: { ...planned, config: prior.config } };
    return { planned: Object.keys({ ...stored, ...desired }).some(isComputedKey) ? planned : { ...planned, config: config.config } };
  }

  public async create(planned: Attributes, config: Attributes, call: Call): Promise<Attributes> {
    const script = this.script(planned, call);
    const made = await script.create(parseConfig(config.config));
    noteCreated(this.typeName + script.lineage, made.id);
    return { ...planned, id: made.id, config: writeJson(made.config) };
  }

  public async update(prior: Attributes, planned: Attributes, config: Attributes, call: Call): Promise<Attributes> {
    const desired = parseConfig(isKnown(planned.config) ? planned.config : config.config);
    if (prior.memo === null && sameConfig(parseConfig(prior.config), desired)) return { ...planned, config: prior.config };
    const found = prior.memo === IMPORTED ? await this.find(planned, desired, call) : undefined;
    if (found && sameConfig(found, desired)) return { ...planned, config: writeJson(found) };
    try {
      const real = await this.script(planned, call).update(String(prior.id), desired);
      // What refers to a planned config was promised that very text.
      return isKnown(planned.config) && equalJson(real, desired) ? planned : { ...planned, config: writeJson(real) };
    } catch (error) {
      call.fail(error);
      // It may have changed enough for read to find nothing amiss.
      return { ...found ? { ...planned, config: writeJson(found) } : prior, memo: UPDATE_FAILED };
    }
  }

  public async delete(prior: Attributes, call: Call): Promise<void> {
    const id = String(prior.id);
    if (prior.memo === IMPORTED) {
      throw new DiagnosticError(
        `${this.typeName}: cannot delete "${id}" yet`,
        'It was imported but never applied, so state does not say which script is its own. '
        + 'Apply once with the resource in the configuration, or forget it with `terraform state rm`.',
      );
    }
    const script = this.script(prior, call);
    await unlessReplaced(this.typeName, this.typeName + script.lineage, id, call, () => script.delete(id, parseConfig(prior.config)));
  }

  /**
   * Terraform gives import only an ID, and the resource may name another script than the provider's. So the next plan has
   * the last word; the provider's script only fills `config` meanwhile, for the outputs that `terraform import` evaluates.
   */
  public async import(id: string, call: Call): Promise<Attributes> {
    let real: JsonObject | undefined;
    try {
      if (isKnown(this.configuration.arguments)) real = await this.script({}, call).read(id, record());
    } catch (error) {
      if (!(error instanceof DiagnosticError)) throw error;
      call.log('info', `${error.summary}; the next plan will read "${id}"`);
    }
    return { id, config: writeJson(real ?? record()), memo: IMPORTED };
  }

  private async find(resource: Attributes, desired: JsonObject, call: Call): Promise<JsonObject> {
    const id = String(resource.id);
    const real = await this.script(resource, call).read(id, desired);
    if (real) return real;
    throw new DiagnosticError(
      `${this.typeName}: cannot import "${id}"`,
      'The script says that it does not exist. Check the ID; after `terraform import`, undo that with `terraform state rm`.',
    );
  }

  private script(resource: Attributes, call: Call): Script {
    return new Script(this.typeName, resource, this.configuration.arguments, runnerFor(call, this.configuration));
  }
}
