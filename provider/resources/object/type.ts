import { fileIdentity, isFile, keepsReleasedMode, openFile } from '../file/file';
import { importObject } from './import';
import { checkMovedTriggers, moveToObject } from './move';
import { OBJECT_GUARD } from './output-guard';
import { explainReplacement } from './replacement';
import { OBJECT_SCHEMA, PLANNING_ARGUMENTS } from './schema';
import { holdToPlan, planStableOutputs, stableKeysIn, unknownOutputs } from './stable-outputs';
import { OBJECT_CODEC, objectName, outputAttributes, settingsIn, triggerValuesIn, TYPE_NAME } from './state';
import { digestsNow, explainTriggers, globsIn, planTriggers } from './triggers';
import { DiagnosticError } from '../../core/diagnostic';
import { refuseLiteralCredential } from '../../settings/rest/credentials';
import { dict, isJsonObject, Json, mapValues, Path } from '../../core/json';
import { MAX_VALUE_BYTES } from '../../core/limits';
import { METHODS } from '../../settings/method-table';
import { formatPath } from '../../core/paths';
import { SETTING_NAMES } from '../../settings/read-settings';
import { Settings } from '../../settings/settings';
import { isUnknown } from '../../engine/decide';
import { OBJECT } from '../../engine/kinds';
import { lastSynthOnDisk, refuseDeleteOfLastSynth, settingsForState } from '../../engine/last-synth';
import { readMemo } from '../../engine/memo';
import { Target } from '../../engine/open';
import { identityOf } from '../../engine/ownership/likeness';
import { digestOfPlace } from '../../engine/place';
import { Change } from '../../engine/change';
import { Reconciler } from '../../engine/reconciler';
import { ObjectRecord } from '../../engine/record';
import { selectorOf, unappliedDeleteError } from '../../engine/stored-code';
import { Triggers } from '../../engine/triggers';
import { storeFiles } from '../../handlers/code-files';
import { compared } from '../../handlers/universe';
import { isKnown, toJson, unwrap } from '../../protocol/convert';
import { ConfigRequest, ImportRequest, MoveRequest, StateResult } from '../../protocol/messages';
import { Call } from '../../protocol/provider';
import { Attributes, UNKNOWN, Value } from '../../protocol/value';
import { checkSize, hasOtherCode, planSettings, refuseUnappliedDelete, sameValue, settingsSoFar } from '../configured';
import { mayValidate, Validation } from '../handler-validation';
import { ChangeToPlan, Comparison, Description, Definition, NamedPolicy } from '../definition';
import { Recovery } from '../recovery';
import { openReconciler, ProviderContext } from '../runner';
import { checkValuePaths, refuseOldSpellings } from '../safety-paths';

const CHANGING = { hash: UNKNOWN, memo: UNKNOWN };

/** `stateful_object`: any JSON value, with its code and options in state. */
export class ObjectType implements Definition {
  public readonly schema = OBJECT_SCHEMA;
  public readonly codec = OBJECT_CODEC;
  public readonly guard = OBJECT_GUARD;
  public readonly holdToPlan = holdToPlan;
  public readonly recovery: Recovery;

  public constructor(public readonly context: ProviderContext) {
    this.recovery = new Recovery({ type: TYPE_NAME, settingsOf: settingsIn, hasFixedPlace: isFile }, context);
  }

  public validate({ config }: ConfigRequest): void {
    refuseLiteralCredential(settingsSoFar(config).handler?.http);
    globsIn(config);
    stableKeysIn(config);
    const given = (name: string): boolean => config[name] !== null && isKnown(config[name]);
    const command = METHODS.find(({ attribute, isBasic }) => isBasic && given(attribute))?.attribute;
    if (command && given('handler')) {
      throw new DiagnosticError(`Both handler and ${command} are set`, 'A handler takes the place of the create, read, update and delete '
        + 'commands. Remove the handler or the command.', [command]);
    }
    if (isKnown(config.desired)) checkSize(toJson(config.desired), MAX_VALUE_BYTES);
  }

  public async import({ id }: ImportRequest, call: Call): Promise<StateResult> {
    return { state: await importObject(id, this.context.lastSynth ?? lastSynthOnDisk, (settings) => this.open({ settings }, call)) };
  }

  public move(request: MoveRequest): StateResult {
    return { state: moveToObject(request) };
  }

  public desiredIn(config: Attributes): Value {
    return unwrap(config.desired);
  }

  public changeFor(planned: Attributes): Change {
    return { desired: toJson(planned.desired) };
  }

  public triggersFor(planned: Attributes, kept?: Triggers): Triggers {
    return { values: triggerValuesIn(planned), files: globsIn(planned) && (kept?.files ?? digestsNow(planned)) };
  }

  public openConfigured(attributes: Attributes, call: Call, prior?: Attributes): Promise<Reconciler> {
    const settings = settingsSoFar(attributes);
    // A script that cannot be copied into state must fail the change before anything is made.
    storeFiles(settings);
    return this.open({ settings }, call, prior);
  }

  public async openStored(state: Attributes, purpose: 'read' | 'delete', call: Call): Promise<Reconciler | undefined> {
    const { id, origin } = this.codec.decode(state);
    const name = objectName(settingsIn(state));
    if (origin === 'id-only') throw notAppliedError(name, id);
    if (purpose === 'delete' && origin === 'unproven') {
      call.warn(`${name}: delete was skipped`, `Its create did not finish, and nothing shows that "${id}" is its own object.`);
      return undefined;
    }
    const target = this.storedTarget(state);
    if (purpose === 'delete') refuseDeleteOfLastSynth(name, target.settings, selectorIn(state), this.context.lastSynth);
    return this.open(target, call, state);
  }

  public describe(attributes: Attributes): Description {
    const [settings, provider] = [settingsIn(attributes), this.context.settings];
    const identity = isFile(settings) ? fileIdentity(settings, this.context) : identityOf(settings, provider);
    return { typeName: TYPE_NAME, settings, identity, place: digestOfPlace(settings, provider) };
  }

  public hasOtherCode(state: Attributes, config?: Attributes): boolean {
    return !config || hasOtherCode(state, config, readMemo(state.memo).files);
  }

  public validationOf(config: Attributes): Validation | undefined {
    const isReady = isKnown([config.desired, ...SETTING_NAMES.map((name) => config[name] ?? null)]);
    if (!isReady || !mayValidate(settingsSoFar(config), this.context)) return undefined;
    return { change: this.changeFor(config), locate: (path) => ({ attribute: ['desired', ...path], name: formatPath(path) }) };
  }

  public planCreate(config: Attributes, call: Call): Attributes {
    const settings = settingsSoFar(config);
    storeFiles(settings);
    checkPaths(settings, [this.desiredIn(config)], call);
    planTriggers(config, undefined, call);
    return { ...config, ...CHANGING, ...unknownOutputs(config), id: UNKNOWN };
  }

  public compare(prior: Attributes, config: Attributes, call: Call): Comparison {
    const settings = settingsSoFar(config);
    const object = this.codec.decode(prior);
    return {
      record: { ...object, applied: compared(object.applied, settings), observed: compared(object.observed, settings) },
      desired: isUnknown(config.desired) ? UNKNOWN : compared(this.desiredIn(config) as Json, settings),
      triggers: planTriggers(config, object.triggers, call),
      settingsChanged: planSettings(prior, config, readMemo(prior.memo).files).changed
        || Object.keys(PLANNING_ARGUMENTS).some((name) => !sameValue(prior[name], config[name])),
    };
  }

  /** Only a module itself knows whether it can update. */
  public async policy(prior: Attributes, config: Attributes, call: Call, opened?: Reconciler): Promise<NamedPolicy> {
    const settings = settingsSoFar(config);
    const isUsable = !settings.handler || SETTING_NAMES.every((name) => isKnown(config[name] ?? null));
    const { lifecycle, detector } = opened ?? await this.open(isUsable ? { settings } : this.storedTarget(prior), call);
    const isAll = (lifecycle.can('create') && !lifecycle.can('update')) || !isKnown(config.replace_on ?? null);
    return { name: objectName(settings), replaceOn: isAll ? 'all' : settings.replace_on ?? [], canRead: lifecycle.can('read'), detector };
  }

  public async planChange(change: ChangeToPlan, call: Call): Promise<Attributes> {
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

    const isSplitKnown = isKnown([config.sensitive, config.sensitive_outputs]);
    return {
      ...kept,
      ...CHANGING,
      desired: sameValue(desired, record.observed) ? prior.desired : config.desired,
      hash: sameValue(desired, record.applied) && sameValue(desired, record.observed) ? prior.hash : UNKNOWN,
      ...isSplitKnown ? outputAttributes(record.outputs, config, prior) : stableOutputs(),
    };
  }

  /** Terraform prints no "forces replacement" beside a dynamic attribute, so `hash`, which stands for `desired`, carries it. */
  public forcingAttributes(paths: readonly Path[], { decision: { triggers = [] } }: ChangeToPlan): string[] {
    // No attribute shows the trigger files, so `hash` carries it for them too.
    const forTriggers = triggers.map(({ part }) => (part === 'values' ? 'triggers' : 'hash'));
    return [...new Set([...paths.length > 0 ? ['desired', 'hash'] : [], ...forTriggers])];
  }

  /** Refuses to go on to a delete that only the configuration has. Only a module itself knows whether it has one. */
  private async checkDelete(prior: Attributes, config: Attributes, call: Call): Promise<void> {
    const stored = settingsIn(prior);
    refuseUnappliedDelete(objectName(stored), stored, config);
    if (!stored.handler?.module || !isKnown(config) || !this.hasOtherCode(prior, config)) return;
    const canDelete = async (opening: Promise<Reconciler>): Promise<boolean> => (await opening).lifecycle.can('delete');
    const target = this.storedTarget(prior);
    if (await canDelete(this.open(target, call)).catch(() => true) || !await canDelete(this.openConfigured(config, call))) return;
    throw unappliedDeleteError(objectName(stored), target.selector);
  }

  /** This is the first call that has both the ID and the read command. */
  private async previewImport(object: ObjectRecord, config: Attributes, call: Call): Promise<void> {
    const reconciler = await this.openConfigured(config, call);
    const { drift } = await reconciler.findAdopted(object, toJson(config.desired));
    if (drift.length === 0) return;
    const { lifecycle } = reconciler;
    call.warn(`${lifecycle.name}: the imported object "${object.id}" differs`, `${reconciler.describe(drift)}\n\nApply will run update.`);
  }

  private storedTarget(state: Attributes): Omit<Target, 'kind' | 'typeName'> {
    const chosen = settingsForState(settingsIn(state), selectorIn(state), this.context.lastSynth);
    return { ...chosen, files: readMemo(state.memo).files };
  }

  private open(code: Omit<Target, 'kind' | 'typeName'>, call: Call, state?: Attributes): Promise<Reconciler> {
    const { settings } = code;
    const target = { ...code, kind: OBJECT, typeName: TYPE_NAME };
    if (isFile(settings)) return openFile(target, this.context, call, state);
    const driftRules = { settings, comparable: (value: Json): Json => compared(value, settings) };
    return openReconciler(target, this.context, call, { settable: withoutId, driftRules });
  }
}

function selectorIn(state: Attributes): string {
  return selectorOf(settingsIn(state), TYPE_NAME, String(state.id));
}

function notAppliedError(name: string, id: string): DiagnosticError {
  return new DiagnosticError(
    `${name}: cannot delete "${id}" yet`,
    'It was imported or moved, but never applied, so state has no code to delete it with. The object and state are unchanged. '
    + 'Apply once with the resource in the configuration, or leave the object in place with `terraform state rm`.',
  );
}

/** Without a schema, `id` is the only key that is known to be an output and not a settable property. */
function withoutId(real: Json): Json {
  return isJsonObject(real) ? dict(Object.entries(real).filter(([key]) => key !== 'id')) : real;
}

function checkPaths(settings: Settings, values: readonly Value[], call: Call): void {
  if (!isFile(settings)) checkValuePaths(objectName(settings), settings, values, call);
}
