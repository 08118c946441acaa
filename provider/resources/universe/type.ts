import { relative, sep } from 'node:path';
import { parseConfig, realConfig } from './config';
import { SCRIPT_NAMES, UNIVERSE_SCHEMA } from './schema';
import { checkIdKey, openScript, scriptArguments, scriptIdentity, UniverseContext } from './script';
import { memoOf, UniverseCodec } from './state';
import { DiagnosticError } from '../../core/diagnostic';
import { dict, JsonObject } from '../../core/json';
import { writeJson } from '../../core/json-write';
import { IN_PLACE, Policy } from '../../engine/decide';
import { digestOfPlace } from '../../engine/place';
import { Change } from '../../engine/change';
import { Reconciler } from '../../engine/reconciler';
import { newRecord, ObjectRecord } from '../../engine/record';
import { isComputedKey, withoutComputedKeys } from '../../handlers/universe';
import { isKnown } from '../../protocol/convert';
import { ConfigRequest, ImportRequest, StateResult } from '../../protocol/messages';
import { Call } from '../../protocol/provider';
import { Attributes, UNKNOWN, Value } from '../../protocol/value';
import { ChangeToPlan, Comparison, Description, Definition } from '../definition';

/** A resource type of terraform-provider-universe. */
export class UniverseType implements Definition {
  public readonly schema = UNIVERSE_SCHEMA;
  /** The script's output replaces the argument `config`, which Terraform allows only under its legacy type system. */
  public readonly legacyTypeSystem = true;
  public readonly codec = new UniverseCodec((resource) => this.idKeyOf(resource));

  public constructor(private readonly typeName: string, public readonly context: UniverseContext) {}

  public validate({ config }: ConfigRequest): void {
    checkIdKey(config);
    if (typeof config.config === 'string') parseConfig(config.config);
  }

  /**
   * Terraform gives import only an ID, and the resource may name another script than the provider's. So the next plan does the
   * real read. The provider's script only fills in `config` until then, because `terraform import` evaluates outputs that use it.
   */
  public async import({ id }: ImportRequest, call: Call): Promise<StateResult> {
    let real: JsonObject | undefined;
    try {
      if (isKnown(this.context.arguments)) {
        const { outputs } = await (await this.openConfigured({}, call)).find(id, dict());
        real = realConfig(outputs, dict(), this.idKeyOf({}));
      }
    } catch (error) {
      if (!(error instanceof DiagnosticError)) throw error;
      call.log('info', `${error.summary}; the next plan will read "${id}"`);
    }
    return { state: { id, config: writeJson(real ?? dict()), memo: memoOf(newRecord(id, 'id-only', null), id) } };
  }

  public desiredIn({ config }: Attributes): Value {
    return isKnown(config) ? withoutComputedKeys(parseConfig(config)) : UNKNOWN;
  }

  public changeFor(planned: Attributes, config: Attributes): Change {
    return { desired: parseConfig(isKnown(planned.config) ? planned.config : config.config) };
  }

  public openConfigured(attributes: Attributes, call: Call): Promise<Reconciler> {
    return openScript(this.typeName, attributes, this.context, call);
  }

  public async openStored(state: Attributes, purpose: 'read' | 'delete', call: Call): Promise<Reconciler | undefined> {
    const { id, origin } = this.codec.decode(state);
    // Without all of its environment, a script might look in the wrong place and say that the object is gone.
    if (purpose === 'read' && (origin === 'id-only' || !isKnown(this.context.arguments))) return undefined;
    if (origin !== 'id-only') return this.openConfigured(state, call);
    throw new DiagnosticError(
      `${this.typeName}: cannot delete "${id}" yet`,
      'It was imported but never applied, so state does not say which script is its own. '
      + 'Apply once with the resource in the configuration, or forget it with `terraform state rm`.',
    );
  }

  /** The provider block may name the script, and so is part of the object's place. */
  public describe(attributes: Attributes): Description {
    const { typeName, context } = this;
    const script = attributes.script ? undefined : context.arguments.script;
    const inherited = typeof script === 'string' ? relative('.', script).replaceAll(sep, '/') : null;
    const place = isKnown(context.arguments) ? digestOfPlace({}, context.settings, inherited) : undefined;
    return { typeName, settings: {}, identity: scriptIdentity(typeName, attributes, context), place };
  }

  public hasOtherCode(state: Attributes, config?: Attributes): boolean {
    return !config || SCRIPT_NAMES.some((name) => (state[name] || null) !== (config[name] || null));
  }

  public planCreate(config: Attributes): Attributes {
    this.isRunnable(config);
    return { ...config, id: UNKNOWN, config: UNKNOWN, memo: null };
  }

  public compare(prior: Attributes, config: Attributes): Comparison {
    const object = this.codec.decode(prior);
    const applied = withoutComputedKeys(object.applied);
    const settingsChanged = this.hasOtherCode(prior, config);
    return { record: { ...object, applied, observed: applied }, desired: this.desiredIn(config), settingsChanged };
  }

  public async policy(): Promise<Policy & { name: string }> {
    return { ...IN_PLACE, name: this.typeName };
  }

  /** Leaves `config` unknown wherever the script may compute a key, so that what refers to it waits for the answer. */
  public async planChange({ prior, config, comparison, decision: { action } }: ChangeToPlan, call: Call): Promise<Attributes> {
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
    const reconciler = action === 'adopt' && isRunnable ? await this.openConfigured(planned, call) : undefined;
    if (reconciler && (await reconciler.find(object.id, desired, object.pendingId)).drift.length > 0) {
      call.warn(`${this.typeName}: the imported object "${object.id}" differs`, 'Apply will run update.');
    }
    const computes = Object.keys({ ...parseConfig(prior.config), ...desired }).some(isComputedKey);
    return action === 'adopt' || object.updateFailed || computes ? planned : { ...planned, config: config.config };
  }

  public forcingAttributes(): string[] {
    return [];
  }

  /** `memo` is not sensitive, so a plan that left it unknown would show it at every update. */
  private plannedMemo(object: ObjectRecord, prior: Attributes, config: Attributes): Value {
    if (object.place === undefined) return null;
    const place = this.isRunnable(config) ? this.describe(config).place : undefined;
    return place === undefined ? UNKNOWN : memoOf({ ...object, origin: 'created', updateFailed: false, place }, prior.id);
  }

  /** Whether all arguments that say which script to run are known. If they are, and one is not set, it throws. */
  private isRunnable(config: Attributes): boolean {
    const isRunnable = isKnown([this.context.arguments, ...SCRIPT_NAMES.map((name) => config[name])]);
    if (isRunnable) scriptArguments(this.typeName, config, this.context.arguments);
    return isRunnable;
  }

  private idKeyOf(resource: Attributes): string {
    return scriptArguments(this.typeName, resource, this.context.arguments)[2];
  }
}
