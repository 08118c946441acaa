import { withAddedDefaults } from './added-defaults';
import { DefinedType } from './definitions';
import { TypedHandler } from './handler';
import { replacePolicy } from './paths';
import { comparable, desiredIn, planAction, planCreate } from './plan';
import { storedSettingsIn, TypedCodec } from './state';
import { withoutKept, withTakenOver } from './unset';
import { comparedRecord, withKept, withoutUnsetDefaults, withUnknownComputed, withUnknownDefaults } from './unset-plan';
import { settablePart, withoutUnknown } from './unset-walks';
import { checkUpdateNeeds } from './update-rules';
import { StateUpgrader } from './upgrade';
import { desiredOf } from './values';
import { dict, equalJson, JsonObject } from '../../core/json';
import { MAX_VALUE_BYTES } from '../../core/limits';
import { Change } from '../../engine/change';
import { Reconciler } from '../../engine/reconciler';
import { ObjectRecord } from '../../engine/record';
import { isKnown, toJson } from '../../protocol/convert';
import { PlanResult } from '../../protocol/messages';
import { Call } from '../../protocol/provider';
import { Attributes, Value } from '../../protocol/value';
import { checkSize, sameValue } from '../configured';
import { ChangeToPlan, Comparison, NamedPolicy, Planner } from '../definition';
import { ProviderContext } from '../runner';
import { checkSchemaPaths } from '../safety-paths';

export class TypedPlanner implements Planner {
  public constructor(
    private readonly type: DefinedType,
    private readonly handler: TypedHandler,
    private readonly codec: TypedCodec,
    private readonly upgrader: StateUpgrader,
    private readonly context: ProviderContext,
  ) {}

  public changeFor(planned: Attributes, config: Attributes, prior?: Attributes): Change {
    const { shape } = this.type;
    const planning = desiredOf(shape, planned);
    // Still unknown at apply are the server's choices, and the defaults of a create that may adopt an object.
    const known = isKnown(planning) ? toJson(planning) : settablePart(shape, withoutUnknown(planning));
    // Only the plan has the values that `ignore_changes` keeps.
    const desired = prior
      ? withoutKept(shape, this.codec.decode(prior), known, this.desiredFor(prior, config))
      : toJson(isKnown(planning) ? planning : desiredIn(shape, config));
    checkSize(desired, MAX_VALUE_BYTES);
    const given = toJson(config.write_only ?? null) as JsonObject | null;
    const present = this.type.shape.properties.filter(({ attribute }) => (given?.[attribute] ?? null) !== null);
    const writeOnly = dict(present.map(({ name, attribute, shape }) => [name, toJson(desiredOf(shape, given?.[attribute]))]));
    if (!prior) return { desired, writeOnly, ...!equalJson(known, desired) && { withoutDefaults: known } };
    return { desired, writeOnly, observed: withTakenOver(shape, this.codec.decode(prior), toJson(desiredOf(shape, prior)), desired) };
  }

  public planCreate(config: Attributes, call: Call): Attributes {
    this.checkPaths(config, call);
    checkUpdateNeeds(this.handler.nameOf(config), this.type.shape, config, 'create');
    const planned = planCreate(this.type.shape, config);
    const mayAdopt = !this.handler.settings.areKnown || this.handler.settings.current().adopt_existing;
    return withUnknownComputed(this.type.shape, mayAdopt ? withUnknownDefaults(this.type.shape, planned, config) : planned) as Attributes;
  }

  public compare(prior: Attributes, config: Attributes): Comparison {
    const desired = this.desiredFor(prior, config);
    return {
      record: withAddedDefaults(this.type.shape, this.recordFor(prior, desired)),
      desired,
      resend: !sameValue(prior.write_only_version, config.write_only_version),
      settingsChanged: this.handler.settings.differsFrom(storedSettingsIn(prior)),
    };
  }

  public async policy(_prior: Attributes, config: Attributes, call: Call, opened?: Reconciler): Promise<NamedPolicy> {
    const { lifecycle, detector } = opened ?? await this.handler.openConfigured(config, call);
    const policy = lifecycle.can('create') && !lifecycle.can('update')
      ? { replaceOn: 'all' as const }
      : replacePolicy(this.type.shape, this.handler.settings.current());
    return { ...policy, name: lifecycle.name, canRead: lifecycle.can('read'), detector };
  }

  public planChange({ prior, config, comparison, decision, hasRefreshed }: ChangeToPlan, call: Call): PlanResult {
    this.checkPaths(config, call);
    if (decision.action === 'update') checkUpdateNeeds(this.handler.nameOf(config), this.type.shape, config, 'update');
    if (decision.action === 'replace') this.upgrader.checkReplacement(this.handler.nameOf(config), prior, decision.paths);
    if (comparison.settingsChanged) this.handler.codeChanges.warnOfSettings(storedSettingsIn(prior), call);
    // An update that was planned for an unknown value has promised the resource's own `construct`, even if that value changes nothing.
    const isImported = comparison.record.origin === 'imported' && (decision.action !== 'none' || hasRefreshed);
    const planned = planAction(this.type.shape, prior, config, decision.action, isImported, (changed) =>
      withKept(this.type.shape, changed, prior, this.recordFor(prior, comparison.desired), comparison.desired));
    if (decision.action !== 'replace') return { planned };
    const forcing = this.type.shape.properties.filter(({ name }) => decision.paths.some(([key]) => key === name));
    const isResent = comparison.resend && decision.paths.length === 0;
    return { planned, replace: isResent ? [['write_only_version']] : forcing.map(({ attribute }) => [attribute]) };
  }

  private recordFor(prior: Attributes, desired: Value): ObjectRecord {
    return comparedRecord(this.type.shape, comparable(this.type.shape, this.codec.decode(prior), desired), prior, desired);
  }

  private desiredFor(prior: Attributes, config: Attributes): Value {
    return withoutUnsetDefaults(this.type.shape, this.codec.decode(prior), desiredIn(this.type.shape, config), prior, config);
  }

  private checkPaths(config: Attributes, call: Call): void {
    const settings = this.context.types?.[this.type.name] ? this.handler.settings.current() : this.type.settings;
    checkSchemaPaths(this.handler.nameOf(config), this.type, settings, desiredIn(this.type.shape, config), call);
  }
}
