import { withAddedDefaults } from './added-defaults';
import { CodeChanges } from './code-changes';
import { declaredAt } from './declared';
import { DefinedType } from './definitions';
import { checkOrigin } from './module-origin';
import { locateFault } from './fault-location';
import { configFor } from './generate-config';
import { refuseGeneratedFiles } from './generated-files';
import { movedState } from './move';
import { typedTarget } from './open';
import { TypedOutputGuard } from './output-guard';
import { replacePolicy, withSchemaPaths } from './paths';
import { comparable, desiredIn, planAction, planCreate } from './plan';
import { recoverableType } from './recovery';
import { resourceSchema } from './schema';
import { codeDigestsIn, storedSettingsIn, TypedCodec, TypedMemo } from './state';
import { TypeSettings } from './stored-settings';
import { checkUpdateNeeds } from './update-rules';
import { StateUpgrader } from './upgrade';
import { settablePart, UnsetProperties, withoutUnknown, withUnknownDefaults } from './unset';
import { validateConfig } from './validate';
import { desiredOf } from './values';
import { dict, JsonObject, Path } from '../../core/json';
import { MAX_VALUE_BYTES } from '../../core/limits';
import { parseMemo } from '../../engine/memo';
import { nameOfTarget } from '../../engine/open';
import { identityOf } from '../../engine/ownership/likeness';
import { Change } from '../../engine/change';
import { Reconciler } from '../../engine/reconciler';
import { ChosenSettings, hasDelete, selectorOf, unappliedDeleteError, usesCurrentCode } from '../../engine/stored-code';
import { isKnown, toJson } from '../../protocol/convert';
import {
  ConfigRequest, ImportRequest, MoveRequest, ReadRequest, StateResult, UpgradeRequest, UpgradeResult,
} from '../../protocol/messages';
import { Call } from '../../protocol/provider';
import { Schema } from '../../protocol/schema';
import { Attributes, Value } from '../../protocol/value';
import { fromStored } from '../../protocol/wire/stored';
import { checkSize, sameValue } from '../configured';
import { mayValidate, Validation } from '../handler-validation';
import { ChangeToPlan, Comparison, Description, Definition, NamedPolicy } from '../definition';
import { ifKnown, Recovery } from '../recovery';
import { openReconciler, ProviderContext } from '../runner';
import { checkSchemaPaths } from '../safety-paths';

/** A resource type whose attributes come from a JSON Schema. Its code belongs to the type, so state holds none. */
export class TypedType implements Definition {
  public readonly schema: Schema;
  public readonly codec: TypedCodec;
  public readonly guard: TypedOutputGuard;
  public readonly hasIdentity = true;
  public readonly recovery: Recovery;
  private readonly settings: TypeSettings;
  private readonly codeChanges: CodeChanges;
  private readonly upgrader: StateUpgrader;

  public constructor(private readonly typeName: string, private readonly type: DefinedType, public readonly context: ProviderContext) {
    this.schema = resourceSchema(type);
    this.settings = new TypeSettings(type, context);
    this.recovery = new Recovery(recoverableType(typeName, type, (attributes) => this.settings.current(constructIn(attributes))), context);
    this.codeChanges = new CodeChanges(type, this.settings);
    this.codec = new TypedCodec(type, () => this.settings.stored, () => this.codeChanges.current);
    this.guard = new TypedOutputGuard(type, this.codec, (state) => this.nameOf(state));
    this.upgrader = new StateUpgrader(type, this.codec);
  }

  public validate({ config }: ConfigRequest, call: Call): void {
    validateConfig(this.type, config, call);
  }

  public async upgrade({ stored }: UpgradeRequest, call: Call): Promise<UpgradeResult> {
    const memo = parseMemo(String(stored.memo)) as TypedMemo | undefined;
    checkOrigin(this.nameOf(stored), String(stored.id), memo?.broughtBy, this.type);
    return { stored: await this.upgrader.upgrade(stored, this.nameOf(stored), () => this.openConfigured(stored, call)) };
  }

  public async move(request: MoveRequest, call: Call): Promise<StateResult> {
    const { stored } = await this.upgrade({ stored: movedState(request, this.typeName, this.type.shape), version: 0 }, call);
    return { state: fromStored(stored, this.schema) };
  }

  public async import({ id, byIdentity }: ImportRequest, call: Call): Promise<StateResult> {
    refuseGeneratedFiles(this.typeName);
    const found = await (await this.openConfigured({}, call)).find(id, dict());
    // Constructs import by ID and set `construct`. Generated configuration imports by identity and does not.
    const construct = byIdentity ? null : this.type.settings.construct ?? null;
    return { state: this.codec.encodeRefreshed({ construct }, { ...found, origin: 'imported' }) };
  }

  public generateConfig({ state }: ReadRequest): ConfigRequest {
    return { config: configFor(this.type.shape, this.schema, state) };
  }

  public desiredIn(config: Attributes): Value {
    return desiredIn(this.type.shape, config);
  }

  public changeFor(planned: Attributes, config: Attributes, prior?: Attributes): Change {
    const planning = desiredOf(this.type.shape, planned);
    // Only the defaults of a create that may adopt an object are still unknown at apply.
    const mayAdopt = !isKnown(planning);
    const whole = mayAdopt ? this.desiredIn(config) : planning;
    const desired = toJson(prior ? this.unset(prior, config).omitFrom(whole) : whole);
    checkSize(desired, MAX_VALUE_BYTES);
    const given = toJson(config.write_only ?? null) as JsonObject | null;
    const present = this.type.shape.properties.filter(({ attribute }) => (given?.[attribute] ?? null) !== null);
    const writeOnly = dict(present.map(({ name, attribute, shape }) => [name, toJson(desiredOf(shape, given?.[attribute]))]));
    return { desired, writeOnly, ...mayAdopt && { withoutDefaults: toJson(withoutUnknown(planning)) } };
  }

  public openConfigured(attributes: Attributes, call: Call): Promise<Reconciler> {
    return this.open({ settings: this.settings.current(constructIn(attributes)) }, call);
  }

  public async openStored(state: Attributes, purpose: 'read' | 'delete', call: Call): Promise<Reconciler | undefined> {
    if (purpose === 'read') this.codeChanges.warnOfFiles(codeDigestsIn(state), call);
    const current = this.settings.current(constructIn(state));
    const selector = selectorOf({ construct: constructIn(state) }, this.typeName, String(state.id));
    const stored = storedSettingsIn(state);
    if (usesCurrentCode(selector) || !this.settings.differsFrom(stored)) return this.open({ settings: current }, call);
    const settings = this.settings.applied(stored, constructIn(state));
    // A handler has replaced the stored commands, and those cannot tell what it can repair. So skip this read. The next apply records the
    // handler.
    if (purpose === 'read' && current.handler && !settings.handler) return undefined;
    if (purpose === 'delete' && hasDelete(current) && !hasDelete(settings)) throw unappliedDeleteError(this.nameOf(state), selector);
    return this.open({ settings, selector }, call);
  }

  public describe(attributes: Attributes): Description {
    const { typeName, context, type: { shape } } = this;
    const [stored, construct] = [storedSettingsIn(attributes), constructIn(attributes)];
    // Settings that cannot be rebuilt are refused when read or delete is opened.
    const applied = ifKnown(() => this.settings.applied(stored, construct)) ?? this.settings.current(construct);
    const settings = { ...withSchemaPaths(shape, applied), construct };
    const identity = identityOf(settings, context.settings, context.isBuilt ? typeName : '');
    return { typeName, settings, identity, place: context.isBuilt ? undefined : this.settings.placeOf(stored) };
  }

  public hasOtherCode(state: Attributes): boolean {
    return this.settings.differsFrom(storedSettingsIn(state));
  }

  public validationOf(config: Attributes): Validation | undefined {
    const isReady = this.settings.areKnown && isKnown([this.desiredIn(config), config.write_only ?? null]);
    if (!isReady || !mayValidate(this.settings.current(), this.context)) return undefined;
    const change = this.changeFor(planCreate(this.type.shape, config), config);
    return { change, locate: (path) => locateFault(this.type, path, () => path[0] in (change.writeOnly ?? {})) };
  }

  public planCreate(config: Attributes, call: Call): Attributes {
    this.checkPaths(config, call);
    checkUpdateNeeds(this.nameOf(config), this.type.shape, config, 'create');
    const planned = planCreate(this.type.shape, config);
    const mayAdopt = !this.settings.areKnown || this.settings.current().adopt_existing;
    return mayAdopt ? withUnknownDefaults(this.type.shape, planned, config) as Attributes : planned;
  }

  public compare(prior: Attributes, config: Attributes): Comparison {
    const unset = this.unset(prior, config);
    const desired = unset.omitFrom(this.desiredIn(config));
    return {
      record: comparable(this.type.shape, withAddedDefaults(this.type.shape, unset.record()), desired),
      desired,
      resend: !sameValue(prior.write_only_version, config.write_only_version),
      settingsChanged: this.settings.differsFrom(storedSettingsIn(prior)),
    };
  }

  public async policy(_prior: Attributes, config: Attributes, call: Call, opened?: Reconciler): Promise<NamedPolicy> {
    const { lifecycle, detector } = opened ?? await this.openConfigured(config, call);
    const policy = lifecycle.can('create') && !lifecycle.can('update')
      ? { replaceOn: 'all' as const }
      : replacePolicy(this.type.shape, this.settings.current());
    return { ...policy, name: lifecycle.name, canRead: lifecycle.can('read'), detector };
  }

  public planChange({ prior, config, comparison, decision, hasRefreshed }: ChangeToPlan, call: Call): Attributes {
    this.checkPaths(config, call);
    if (decision.action === 'update') checkUpdateNeeds(this.nameOf(config), this.type.shape, config, 'update');
    if (decision.action === 'replace') this.upgrader.checkReplacement(this.nameOf(config), prior, decision.paths);
    if (comparison.settingsChanged) this.codeChanges.warnOfSettings(storedSettingsIn(prior), call);
    // An update that was planned for an unknown value has promised the resource's own `construct`, even if that value changes nothing.
    const isImported = comparison.record.origin === 'imported' && (decision.action !== 'none' || hasRefreshed);
    return this.unset(prior, config).keepIn(planAction(this.type.shape, prior, config, decision.action, isImported));
  }

  public forcingAttributes(paths: readonly Path[], { comparison }: ChangeToPlan): string[] {
    const forcing = this.type.shape.properties.filter(({ name }) => paths.some(([key]) => key === name));
    return [...forcing.map(({ attribute }) => attribute), ...comparison.resend && paths.length === 0 ? ['write_only_version'] : []];
  }

  private unset(prior: Attributes, config: Attributes): UnsetProperties {
    return new UnsetProperties(this.type.shape, this.codec.decode(prior), prior, config);
  }

  private open(chosen: ChosenSettings, call: Call): Promise<Reconciler> {
    const target = typedTarget(this.typeName, this.type, chosen);
    return openReconciler(target, this.context, call, {
      isOutput: (key) => this.type.shape.properties.some(({ name, readOnly }) => name === key && readOnly),
      settable: (real) => settablePart(this.type.shape, real),
      driftRules: { settings: target.settings, declaredAt: (path) => declaredAt(this.type.shape, path) },
    });
  }

  private checkPaths(config: Attributes, call: Call): void {
    const settings = this.context.types?.[this.type.name] ? this.settings.current() : this.type.settings;
    checkSchemaPaths(this.nameOf(config), this.type, settings, this.desiredIn(config), call);
  }

  private nameOf(attributes: Attributes): string {
    return nameOfTarget({ settings: { construct: constructIn(attributes) }, typeName: this.typeName });
  }
}

function constructIn({ construct }: Attributes): string | undefined {
  return typeof construct === 'string' && construct !== '' ? construct : undefined;
}
