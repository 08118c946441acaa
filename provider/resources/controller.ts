import { validateWithHandler } from './handler-validation';
import { Definition } from './definition';
import { warnOfPrecaution, warnOfRespelling } from './plan-warnings';
import { ifKnown } from './recovery';
import { RefreshFaults } from './refresh-faults';
import { refuseNewHost, StoredObject } from './stored-object';
import { isJsonObject, JsonObject } from '../core/json';
import { changedPaths, decide, IN_PLACE } from '../engine/decide';
import { idIn } from '../engine/kinds';
import { mergeOver } from '../engine/outputs';
import { SharedObjectError } from '../engine/ownership/errors';
import { Instance } from '../engine/ownership/run';
import { Reconciler } from '../engine/reconciler';
import { ObjectRecord } from '../engine/record';
import { respelled } from '../engine/drift/respell';
import { changedTriggers } from '../engine/triggers';
import { notFoundError } from '../engine/write-check';
import { GONE } from '../handlers/handler';
import { isKnown } from '../protocol/convert';
import {
  ConfigRequest, CreateRequest, DeleteRequest, PlanRequest, PlanResult, ReadRequest, StateResult, UpdateRequest,
} from '../protocol/messages';
import { Call, Resource } from '../protocol/provider';
import { Schema } from '../protocol/schema';
import { Attributes } from '../protocol/value';

/** Answers Terraform for every type whose handler the provider runs. The engine makes all decisions. */
export class Controller implements Resource {
  public readonly schema: Schema;
  public readonly legacyTypeSystem?: boolean;
  public readonly hasIdentity?: boolean;
  public readonly generateConfig: Resource['generateConfig'];
  public readonly upgrade: Resource['upgrade'];
  public readonly import: Resource['import'];
  public readonly move: Resource['move'];

  /** Terraform refreshes before its first plan, and not before the one that it makes again at apply, in another process. */
  private hasRefreshed = false;
  private readonly faults: RefreshFaults;

  public constructor(private readonly type: Definition) {
    this.faults = new RefreshFaults(type.context.run, (state, config) => type.hasOtherCode(state, config));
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
    const { type } = this;
    this.sawInState(state);
    this.hasRefreshed = true;
    const record = type.codec.decode(state);
    if (record.origin === 'id-only' || type.context.hasUnknownEnvironment) return { state };
    let result: { reconciler: Reconciler; found: ObjectRecord | typeof GONE } | undefined;
    try {
      const reconciler = await type.openStored(state, 'read', call);
      result = reconciler && { reconciler, found: await reconciler.refresh(record) };
    } catch (error) {
      if (!type.hasOtherCode(state)) throw error;
      this.faults.hold(state, error, call);
    }
    if (!result) return { state };
    const { found, reconciler } = result;
    const stored = this.stored(state, record);
    if (found !== GONE) {
      const screened = await this.screen(found, record, reconciler, call);
      return { state: type.codec.encodeRefreshed(state, { ...screened, place: record.place ?? stored.place }) };
    }
    stored.refuseElsewhere('read does not find the object');
    if (!record.isUnconfirmed) return { state: null };
    this.faults.hold(state, notFoundError(reconciler.lifecycle, 'since it was written', idIn(record.reported)), call, true);
    return { state };
  }

  public async plan({ prior, config }: PlanRequest, call: Call): Promise<PlanResult> {
    const { type } = this;
    if (prior) this.sawInState(prior);
    this.faults.raise(prior, config, call);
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
    const settingsChanged = comparison.settingsChanged || this.isElsewhere(prior, record) || (isRespelled && mayBeApplied);
    const decision = decide(record, { ...comparison, desired: wanted, settingsChanged }, policy ?? IN_PLACE);
    if (policy && decision.action === 'replace') warnOfRespelling(policy, record, desired, decision.paths, call);
    if (policy && decision.isPrecaution) warnOfPrecaution(policy.name, policy, decision.paths, call);

    if (decision.action !== 'replace') ifKnown(() => this.stored(prior, record))?.warnIfElsewhere(call);
    if (decision.action === 'none') type.guard?.check(prior, 'plan', call);
    const change = { prior, config, comparison, decision, hasRefreshed: this.hasRefreshed };
    const replace = decision.action === 'replace' ? type.forcingAttributes(decision.paths, change).map((name) => [name]) : [];
    const planned = await type.planChange(change, call);
    if (decision.action !== 'replace') await this.notePlan('kept', prior, call);
    // With new options, the instance will stand for what they reach.
    if (decision.action !== 'replace' && comparison.settingsChanged) await this.notePlan('kept', prior, call, planned);
    return { planned, replace, plannedAction: decision.action === 'none' ? '' : decision.action };
  }

  public planDelete({ prior }: DeleteRequest, call: Call): Promise<void> {
    return this.notePlan('doomed', prior, call);
  }

  public async create({ planned, config }: CreateRequest, call: Call): Promise<StateResult> {
    const { type } = this;
    const change = type.changeFor(planned, config);
    const triggers = type.triggersFor?.(planned);
    const reconciler = await type.openConfigured(planned, call);
    const creation = { ...change, ...type.recovery?.forCreate(planned, { ...change, triggers }, reconciler.lifecycle, call) };
    const created = await this.screen(await reconciler.create(creation), undefined, reconciler, call);
    const state = type.codec.encodeApplied(planned, { ...created, triggers, place: type.describe(planned).place });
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
    const hasNewCode = plannedAction !== 'adopt' && (type.hasOtherCode(prior, planned) || this.isElsewhere(prior, before));
    // Read the triggers before the command runs, so that a file which is edited meanwhile shows in the next plan.
    const triggers = type.triggersFor?.(planned, plannedAction === 'record' ? before.triggers : undefined);
    let after: ObjectRecord = { ...before, applied: change.desired, observed: change.desired };
    if (plannedAction !== 'record' || hasNewCode) {
      const reconciler = await type.openConfigured(planned, call, prior);
      if (hasNewCode) {
        const stored = this.stored(prior, before);
        if (!reconciler.lifecycle.can('read')) refuseNewHost(stored, type.describe(planned).settings);
        const read = (): ReturnType<Instance['read']> => this.readStored(prior, before, before.id, call);
        await reconciler.confirmStillThere(plannedAction === 'record' ? after : before, change.desired, { selector: stored.selector, read });
      }
      after = plannedAction === 'record'
        ? { ...after, isUnconfirmed: undefined }
        : await reconciler.asWrite({ event: 'update', desired: change.desired, object: before }, () =>
            (plannedAction === 'adopt' ? reconciler.adopt(before, change) : reconciler.update(before, change)));
      if (plannedAction !== 'record') after = await this.screen(after, before, reconciler, call);
    }
    if (after.updateFailed) return { state: type.codec.encodeFailed(prior, { ...after, place: before.place }, planned) };
    const state = type.codec.encodeApplied(planned, { ...after, triggers, place: type.describe(planned).place }, prior);
    type.guard?.check(state, 'update', call);
    return { state: type.holdToPlan?.(planned, state, call) ?? state };
  }

  public async delete({ prior }: DeleteRequest, call: Call): Promise<StateResult<Attributes | null>> {
    const { type } = this;
    this.sawInState(prior);
    const record = type.codec.decode(prior);
    const reconciler = await type.openStored(prior, 'delete', call);
    if (!reconciler?.lifecycle.can('delete')) {
      // A replacement would forget this object, and create another.
      if (!reconciler || !record.isUnconfirmed || type.context.run.command().isDestroy) return { state: null };
      throw notFoundError(reconciler.lifecycle, 'since it was written', idIn(record.reported));
    }
    const stored = this.stored(prior, record);
    stored.refuseElsewhere('delete was not run');
    // A built provider plans nothing for an edit that the object already has, so `applied` may be out of date.
    const desired = type.context.isBuilt ? mergeOver(record.applied as JsonObject, record.observed) : undefined;
    try {
      await reconciler.delete(record, stored.selector, desired);
      return { state: null };
    } catch (error) {
      if (!(error instanceof SharedObjectError)) throw error;
      call.fail(error);
      return { state: type.codec.encodeRefreshed(prior, { ...record, mayBeShared: true }) };
    }
  }

  private notePlan(stage: 'kept' | 'doomed', state: Attributes, call: Call, described = state): Promise<void> {
    const { type } = this;
    return type.context.run.plan(stage, async () => {
      const object = type.codec.decode(state);
      const stored = ifKnown(() => this.stored(described, object));
      if (!stored || object.origin === 'id-only') return undefined;
      const { name, identity, selector } = stored;
      const read: Instance['read'] = (id) => this.readStored(state, object, id, call);
      const refreshed = isJsonObject(object.observed) ? mergeOver(object.observed, object.outputs) : object.observed;
      // With -refresh=false, state does not show that another instance has written this object since.
      const real = stage === 'doomed' && !this.hasRefreshed ? await read(object.id).catch(() => undefined) : undefined;
      return real === GONE ? undefined : { instance: { name, identity, object, read }, selector, real: real ?? refreshed };
    });
  }

  private async readStored(state: Attributes, object: ObjectRecord, id: string, call: Call): ReturnType<Instance['read']> {
    return (await this.type.openStored(state, 'read', call))?.instanceOf(object).read(id);
  }

  /** Whether the object's place is, or may be, another than at the last apply. */
  private isElsewhere(state: Attributes, record: ObjectRecord): boolean {
    if (record.place === undefined) return false;
    return this.type.context.hasUnknownEnvironment || ifKnown(() => this.stored(state, record).isElsewhere) === true;
  }

  private stored(state: Attributes, record: ObjectRecord): StoredObject {
    return new StoredObject(this.type.describe(state), record);
  }

  private async screen(object: ObjectRecord, before: ObjectRecord | undefined, opened: Reconciler, call: Call): Promise<ObjectRecord> {
    return await this.type.guard?.screen(object, before, opened.lifecycle, call) ?? object;
  }

  private sawInState(state: Attributes): void {
    this.type.recovery?.sawInState(state, () => this.type.codec.decode(state));
  }
}
