import { validateWithHandler } from './handler-validation';
import { ManagedType } from './managed-type';
import { warnOfPrecaution, warnOfRespelling } from './plan-warnings';
import { changedPaths, decide, IN_PLACE } from '../engine/decide';
import { Reconciler } from '../engine/reconciler';
import { ObjectRecord } from '../engine/record';
import { respelled } from '../engine/respell';
import { changedTriggers } from '../engine/triggers';
import { GONE } from '../handlers/handler';
import { isKnown } from '../protocol/convert';
import {
  ConfigRequest, CreateRequest, DeleteRequest, PlanRequest, PlanResult, ReadRequest, StateResult, UpdateRequest,
} from '../protocol/messages';
import { Call, Resource } from '../protocol/provider';
import { Schema } from '../protocol/schema';
import { Attributes } from '../protocol/value';

/** Answers Terraform for every type whose handler the provider runs. The engine makes all decisions. */
export class ManagedResource implements Resource {
  public readonly schema: Schema;
  public readonly legacyTypeSystem?: boolean;
  public readonly hasIdentity?: boolean;
  public readonly generateConfig: Resource['generateConfig'];
  public readonly upgrade: Resource['upgrade'];
  public readonly import: Resource['import'];
  public readonly move: Resource['move'];

  /** Terraform refreshes before its first plan, and not before the one that it makes again at apply, in another process. */
  private hasRefreshed = false;

  public constructor(private readonly type: ManagedType) {
    this.schema = type.schema;
    this.legacyTypeSystem = type.legacyTypeSystem;
    this.hasIdentity = type.hasIdentity;
    this.generateConfig = type.generateConfig?.bind(type);
    this.upgrade = type.upgrade?.bind(type);
    this.import = type.import?.bind(type);
    this.move = type.move?.bind(type);
  }

  public validate(request: ConfigRequest, call: Call): void {
    this.type.validate(request, call);
    this.type.recovery?.refuseDestroy();
  }

  public async read({ state }: ReadRequest, call: Call): Promise<StateResult<Attributes | null>> {
    const { codec } = this.type;
    this.sawInState(state);
    this.hasRefreshed = true;
    const reconciler = await this.type.openStored(state, 'read', call);
    if (!reconciler) return { state };
    const before = codec.decode(state);
    const found = await reconciler.refresh(before);
    return { state: found === GONE ? null : codec.encodeRefreshed(state, await this.screen(found, before, reconciler, call)) };
  }

  public async plan({ prior, config }: PlanRequest, call: Call): Promise<PlanResult> {
    const { type } = this;
    if (prior) this.sawInState(prior);
    const opened = await validateWithHandler(type, config, call);
    if (!prior) {
      const planned = type.planCreate(config, call);
      type.recovery?.planCreate(planned, () =>
        (isKnown(config) ? { ...type.changeFor(planned, config), triggers: type.triggersFor?.(planned) } : undefined));
      return { planned };
    }

    const comparison = type.compare(prior, config, call);
    const { record, desired, resend } = comparison;
    const isEdited = changedPaths(record.applied, desired, record.origin === 'imported').length > 0;
    const mayReplace = isEdited || resend || changedTriggers(record.triggers, comparison.triggers).length > 0;
    const policy = mayReplace && record.origin !== 'id-only'
      ? await type.policy(prior, config, call, opened)
      : undefined;
    const wanted = policy?.detector ? await respelled(record, desired, policy.detector, isKnown(config)) : desired;
    // The plan that Terraform repeats at apply must agree with the first plan, which used the configuration's spelling if any value was
    // unknown.
    const mayBeApplied = !this.hasRefreshed || prior.construct !== config.construct;
    const isRespelled = wanted !== desired && record.origin !== 'imported' && changedPaths(wanted, desired).length > 0;
    const settingsChanged = comparison.settingsChanged || (isRespelled && mayBeApplied);
    const decision = decide(record, { ...comparison, desired: wanted, settingsChanged }, policy ?? IN_PLACE);
    if (policy && decision.action === 'replace') warnOfRespelling(policy, record, desired, decision.paths, call);
    if (policy && decision.isPrecaution) warnOfPrecaution(policy.name, policy, decision.paths, call);

    if (decision.action === 'none') type.guard?.check(prior, 'plan', call);
    const change = { prior, config, comparison, decision, hasRefreshed: this.hasRefreshed };
    const replace = decision.action === 'replace' ? type.forcingAttributes(decision.paths, change).map((name) => [name]) : [];
    return { planned: await type.planChange(change, call), replace, plannedAction: decision.action === 'none' ? '' : decision.action };
  }

  public async create({ planned, config }: CreateRequest, call: Call): Promise<StateResult> {
    const { type } = this;
    const change = type.changeFor(planned, config);
    const triggers = type.triggersFor?.(planned);
    const reconciler = await type.openConfigured(planned, call);
    const creation = { ...change, ...type.recovery?.forCreate(planned, { ...change, triggers }, reconciler.lifecycle, call) };
    const created = await this.screen(await reconciler.create(creation), undefined, reconciler, call);
    const state = type.codec.encodeApplied(planned, { ...created, triggers });
    type.guard?.check(state, 'create', call);
    return { state };
  }

  public async update({ prior, planned, config, plannedAction }: UpdateRequest, call: Call): Promise<StateResult> {
    const { type } = this;
    this.sawInState(prior);
    if (plannedAction === '') return { state: planned };
    const before = type.codec.decode(prior);
    const staysImported = plannedAction === 'record' && before.origin === 'imported';
    const change = type.changeFor(planned, config, staysImported ? undefined : prior);
    const hasMoved = plannedAction !== 'adopt' && type.hasMoved(prior, planned);
    // Read the triggers before the command runs, so that a file which is edited meanwhile shows in the next plan.
    const triggers = type.triggersFor?.(planned, plannedAction === 'record' ? before.triggers : undefined);
    let after = { ...before, applied: change.desired, observed: change.desired };
    if (plannedAction !== 'record' || hasMoved) {
      const reconciler = await type.openConfigured(planned, call, prior);
      if (plannedAction === 'record') await reconciler.confirmStillThere(after);
      else after = await (plannedAction === 'adopt' ? reconciler.adopt(before, change) : reconciler.update(before, change, hasMoved));
      if (plannedAction !== 'record') after = await this.screen(after, before, reconciler, call);
    }
    if (after.updateFailed) return { state: type.codec.encodeFailed(prior, after, planned) };
    const state = type.codec.encodeApplied(planned, { ...after, triggers }, prior);
    type.guard?.check(state, 'update', call);
    return { state: type.holdToPlan?.(planned, state, call) ?? state };
  }

  public async delete({ prior }: DeleteRequest, call: Call): Promise<StateResult<null>> {
    this.sawInState(prior);
    const reconciler = await this.type.openStored(prior, 'delete', call);
    await reconciler?.delete(this.type.codec.decode(prior));
    return { state: null };
  }

  private async screen(object: ObjectRecord, before: ObjectRecord | undefined, opened: Reconciler, call: Call): Promise<ObjectRecord> {
    return await this.type.guard?.screen(object, before, opened.lifecycle, call) ?? object;
  }

  private sawInState(state: Attributes): void {
    this.type.recovery?.sawInState(state, () => this.type.codec.decode(state));
  }
}
