import { sameValue } from './configured';
import { Definition } from './definition';
import { Instances } from './instances';
import { Layout, Operation, PLAIN_LAYOUT } from './layout';
import { Planning } from './planning';
import { RefreshFaults } from './refresh-faults';
import { refuseNewHost } from './stored-object';
import { idIn } from '../engine/kinds';
import { SharedObjectError } from '../engine/ownership/errors';
import { Reconciler } from '../engine/reconciler';
import { ObjectRecord } from '../engine/record';
import { refreshWithList, UNCHANGED } from '../engine/refresh';
import { notFoundError } from '../engine/write-check';
import { GONE } from '../handlers/handler';
import {
  ConfigRequest, CreateRequest, DeleteRequest, PlanRequest, PlanResult, ReadRequest, StateResult, UpdateRequest,
} from '../protocol/messages';
import { Call, Resource } from '../protocol/provider';
import { Attributes } from '../protocol/value';

/** Serves a definition to Terraform. */
export function resourceOf<D extends Definition>(definition: D): Resource & { readonly definition: D } {
  const { schema, legacyTypeSystem, hasIdentity, hasPrivateState, generateConfig, upgrade, import: importObject, move } = definition;
  const declared = { schema, legacyTypeSystem, hasIdentity, hasPrivateState, generateConfig, upgrade, import: importObject, move };
  return Object.assign(new Controller(definition), declared);
}

/** Answers Terraform for every kind of resource that has a handler. The engine makes all decisions. */
class Controller<D extends Definition> {
  private readonly layout: Layout;
  private readonly instances: Instances;
  private readonly faults: RefreshFaults;
  private readonly planning: Planning;

  public constructor(public readonly definition: D) {
    this.layout = definition.layout ?? PLAIN_LAYOUT;
    this.instances = new Instances(definition);
    this.faults = new RefreshFaults(definition.context.run, (state, config) => definition.handler.hasOtherCode(state, config));
    this.planning = new Planning(definition, this.instances);
  }

  public validate(request: ConfigRequest, call: Call): void {
    this.definition.validate(request, call);
    this.definition.recovery?.refuseDestroy();
  }

  public read(request: ReadRequest, call: Call): Promise<StateResult<Attributes | null>> {
    const { layout } = this;
    return layout.serve(request.state, call, async (own) => {
      const state = await this.refresh(await layout.load(request, own), own);
      return state ? layout.save(state, request.state, 'refreshed') : { state };
    }, 'read');
  }

  public plan(request: PlanRequest, call: Call): Promise<PlanResult> {
    const { layout } = this;
    return layout.serve(request.config, call, async (own) => {
      const config = layout.open(request.config);
      await this.definition.refine?.(config, own);
      const prior = request.prior && await this.load({ ...request, prior: request.prior }, own);
      this.faults.raise(prior, config, own);
      return layout.savePlan(await this.planning.plan(prior, config, own), request, prior);
    });
  }

  public async planDelete(request: DeleteRequest, call: Call): Promise<void> {
    if (this.definition.context.hasUnknownEnvironment) return;
    await this.layout.serve(request.prior, call, async (own) => this.planning.planDelete(await this.load(request, own), own), 'read');
  }

  public create(request: CreateRequest, call: Call): Promise<StateResult> {
    const { layout, definition: { handler, codec, planner, recovery, guard, review } } = this;
    return this.write(request.planned, call, async (own) => {
      const planned = layout.open(request.planned);
      const change = planner.changeFor(planned, layout.open(request.config));
      const triggers = this.definition.triggersFor?.(planned);
      const reconciler = await handler.openConfigured(planned, own);
      const creation = { ...change, ...recovery?.forCreate(planned, { ...change, triggers }, reconciler.lifecycle, own) };
      const created = await this.screen(await reconciler.create(creation), undefined, reconciler, own);
      const settled = review?.settle(planned, created, 'create', own) ?? planned;
      const state = codec.encodeApplied(settled, { ...created, triggers, place: handler.describe(planned).place });
      guard?.check(state, 'create', own);
      return layout.save(state, request.planned, 'applied');
    }, 'create');
  }

  public update(request: UpdateRequest, call: Call): Promise<StateResult> {
    const { layout, definition: { handler, codec, guard, review } } = this;
    return this.write(request.planned, call, async (own) => {
      const prior = await this.load(request, own);
      const [planned, plannedAction] = [layout.open(request.planned, prior), layout.actionOf(request)];
      if (plannedAction === '') return layout.save(planned, request.planned, 'applied');
      const after = await this.change({ prior, planned, config: layout.open(request.config), plannedAction }, own);
      if (after.updateFailed) return layout.save(codec.encodeFailed(prior, after, planned), request.prior, 'update failed');
      const settled = (plannedAction === 'update' && review?.settle(planned, after, 'update', own)) || planned;
      const state = codec.encodeApplied(settled, { ...after, place: handler.describe(planned).place }, prior);
      guard?.check(state, 'update', own);
      return layout.save(codec.holdToPlan?.(planned, state, own) ?? state, request.planned, 'applied');
    }, 'update');
  }

  public delete(request: DeleteRequest, call: Call): Promise<StateResult<Attributes | null>> {
    const { layout, definition: { codec } } = this;
    return this.write(request.prior, call, async (own) => {
      const prior = await this.load(request, own);
      try {
        await this.deleteObject(prior, own);
        codec.wiring?.forget(prior);
        return { state: null };
      } catch (error) {
        const mayBeShared = error instanceof SharedObjectError;
        if (!mayBeShared && !codec.wiring) throw error;
        own.fail(error);
        const state = codec.wiring?.encodeUndeleted(prior, mayBeShared)
          ?? codec.encodeRefreshed(prior, { ...codec.decode(prior), mayBeShared });
        return layout.save(state, request.prior, 'delete failed');
      }
    }, 'delete');
  }

  private write<T>(attributes: Attributes, call: Call, work: (call: Call) => Promise<T>, operation: Operation): Promise<T> {
    return this.layout.serve(attributes, call, work, operation).finally(() => this.definition.context.lists?.discard());
  }

  private async refresh(given: Attributes, call: Call): Promise<Attributes | null> {
    const { handler, codec, context } = this.definition;
    this.instances.sawInState(given);
    this.planning.hasRefreshed = true;
    const state = codec.wiring ? codec.wiring.catchUp(given) : given;
    if (!state) return null;
    const record = codec.decode(state);
    if (context.hasUnknownEnvironment) call.log('info', 'Not refreshed, as the provider block has a value that is not known until apply.');
    if (record.origin === 'id-only' || context.hasUnknownEnvironment) return state;
    let result: { reconciler: Reconciler; found: ObjectRecord | typeof GONE } | undefined;
    try {
      const reconciler = await handler.openStored(state, 'refresh', call);
      const isState = (listed: ObjectRecord): boolean => this.savesAlike(codec.encodeRefreshed(state, listed), state);
      const found = reconciler && await refreshWithList(reconciler, record, context.lists, isState);
      if (found === UNCHANGED) return state;
      result = reconciler && found && { reconciler, found };
    } catch (error) {
      if (!handler.hasOtherCode(state)) throw error;
      this.faults.hold(state, error, call);
    }
    if (!result) return state;
    const { found, reconciler } = result;
    const stored = this.instances.stored(state, record);
    if (found !== GONE) {
      return codec.encodeRefreshed(state, { ...await this.screen(found, record, reconciler, call), place: record.place ?? stored.place });
    }
    stored.refuseElsewhere('read does not find the object');
    if (!record.isUnconfirmed) return codec.wiring?.encodeGone(state) ?? null;
    this.faults.hold(state, notFoundError(reconciler.lifecycle, 'since it was written', idIn(record.reported)), call, true);
    return state;
  }

  private savesAlike(...both: [Attributes, Attributes]): boolean {
    if (sameValue(...both)) return true;
    const [left, right] = both.map((state) => this.layout.save(state, {}, 'refreshed'));
    return left.privateState === right.privateState && sameValue(left.state, right.state);
  }

  /** Carries out a planned update, and gives the object's new record. */
  private async change({ prior, planned, config, plannedAction: action }: UpdateRequest, call: Call): Promise<ObjectRecord> {
    const { instances, definition: { handler, codec, planner } } = this;
    const before = codec.decode(prior);
    const change = planner.changeFor(planned, config, action === 'record' && before.origin === 'imported' ? undefined : prior);
    const hasNewCode = action !== 'adopt' && (handler.hasOtherCode(prior, planned) || instances.isElsewhere(prior, before));
    // Read the triggers before the command runs, so that a file which is edited meanwhile shows in the next plan.
    const triggers = this.definition.triggersFor?.(planned, action === 'record' ? before.triggers : undefined);
    const recorded = { ...before, applied: change.desired, observed: change.desired, updateFailed: undefined, triggers };
    if (action === 'record' && !hasNewCode) return recorded;

    const reconciler = await handler.openConfigured(planned, call, prior);
    if (hasNewCode) {
      const stored = instances.stored(prior, before);
      if (!reconciler.lifecycle.can('read')) refuseNewHost(stored, handler.describe(planned).settings);
      await reconciler.confirmStillThere(action === 'record' ? recorded : before, change.desired, {
        selector: stored.selector,
        read: () => instances.read(prior, before, before.id, call),
        refuseElsewhere: (what) => stored.refuseElsewhere(what),
      });
    }
    if (action === 'record') return { ...recorded, isUnconfirmed: undefined };
    const after = await this.screen(await reconciler.change(before, change, action), before, reconciler, call);
    return after.updateFailed ? { ...after, place: before.place } : { ...after, triggers };
  }

  private async deleteObject(prior: Attributes, call: Call): Promise<void> {
    const { handler, codec, context } = this.definition;
    const record = codec.decode(prior);
    const reconciler = await handler.openStored(prior, 'delete', call);
    if (reconciler?.lifecycle.can('delete')) {
      const stored = this.instances.stored(prior, record);
      stored.refuseElsewhere('delete was not run');
      await reconciler.delete(record, stored.selector, this.definition.valueToDelete?.(record));
    } else if (reconciler && record.isUnconfirmed && !context.run.command().isDestroy) {
      // A replacement would forget this object, and create another.
      throw notFoundError(reconciler.lifecycle, 'since it was written', idIn(record.reported));
    }
  }

  private async load({ prior, privateState }: DeleteRequest, call: Call): Promise<Attributes> {
    const state = await this.layout.load({ state: prior, privateState }, call);
    this.instances.sawInState(state);
    return state;
  }

  private async screen(object: ObjectRecord, before: ObjectRecord | undefined, opened: Reconciler, call: Call): Promise<ObjectRecord> {
    return await this.definition.guard?.screen(object, before, opened.lifecycle, call) ?? object;
  }
}
