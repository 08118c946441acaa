import { Dice } from './dice';
import { Log } from './log';
import { checkAction, checkAgreement, checkKnown, checkPlan, complete, IgnoreChanges, isSame, withIgnored } from './terraform-values';
import { DiagnosticError } from '../../../../provider/core/diagnostic';
import { valueAt } from '../../../../provider/core/paths';
import { Call, Resource } from '../../../../provider/protocol/provider';
import { Attributes } from '../../../../provider/protocol/value';

/*
 * A stand-in for Terraform core, for resources that do not depend on each other. It follows docs/planning-behaviors.md and
 * docs/resource-instance-change-lifecycle.md in hashicorp/terraform.
 */

export interface Block {
  readonly address: string;
  readonly config: Attributes;
  /** The configuration in the first plan, where it has values that are not known until apply. */
  readonly configInPlan?: Attributes;
  readonly ignoreChanges: IgnoreChanges;
  readonly createFirst: boolean;
}

export interface Instance {
  readonly address: string;
  attributes: Attributes;
  tainted?: boolean;
  /** A create-first replacement has taken its address. */
  deposed?: boolean;
  /** Where its real object is. The world sets this, and the provider never sees it. */
  describes?: string;
  /** It has been imported, and no update has succeeded since. */
  isJustImported?: boolean;
  /** The last apply was to create it. */
  isNew?: boolean;
}

export interface Change {
  readonly action: 'create' | 'update' | 'replace' | 'delete' | 'none';
  readonly address: string;
  readonly block?: Block;
  readonly prior?: Instance;
  readonly planned?: Attributes;
  readonly plannedAction?: string;
}

export interface Plan {
  /** After the refresh. Apply changes it in place. */
  readonly state: Instance[];
  readonly changes: readonly Change[];
}

export const ORDERS = ['creates first', 'deletes first', 'all at once'] as const;

const instances = new WeakMap<AbortSignal, Instance>();

/** The instance that a handler has been called for. Each call has a signal of its own. */
export const instanceFor = (signal: AbortSignal): Instance => instances.get(signal) as Instance;

/** A diagnostic's summary, without the resource's name. */
const kindOf = (summary: string): string => summary.replace(/^\S+ /, '').replace(/".*"/, 'ID');

/** One walk of Terraform's graph, with one provider process. A plan and its apply are two walks. */
export class Walk {
  public readonly errors: DiagnosticError[] = [];

  public constructor(private readonly resource: Resource, private readonly log: Log) {}

  public async refresh(stored: readonly Instance[]): Promise<Instance[]> {
    const state: Instance[] = [];
    for (const instance of stored.map((old) => ({ ...old, isNew: false }))) {
      const { result } = await this.call(instance, (call) => this.resource.read({ state: instance.attributes }, call));
      if (result?.state === null) this.log.event('refresh finds nothing', instance.address);
      else state.push(result?.state ? this.store(instance, result.state) : instance);
    }
    return state;
  }

  /** With no blocks, this plans a destroy. `replace` is the address given to `-replace`. */
  public async plan(stored: readonly Instance[], blocks: readonly Block[], replace?: string): Promise<Plan | undefined> {
    const state = await this.refresh(stored);
    const changes = state.filter(({ address, deposed }) => deposed || !blocks.some((block) => block.address === address))
      .map((prior): Change => ({ action: 'delete', address: prior.address, prior }));
    for (const block of this.errors.length === 0 ? blocks : []) {
      const prior = state.find(({ address, deposed }) => address === block.address && !deposed);
      const config = block.configInPlan ?? block.config;
      let change = await this.planBlock(block, config, prior?.tainted ? undefined : prior);
      if (change && prior && !prior.tainted && (change.action === 'replace' || replace === block.address)) {
        change = await this.planBlock(block, config);
      }
      if (change) changes.push(prior && change.action === 'create' ? { ...change, action: 'replace', prior } : change);
    }
    return this.errors.length === 0 ? { state, changes: changes.filter(({ action }) => action !== 'none') } : undefined;
  }

  public async apply({ state, changes }: Plan, order: typeof ORDERS[number], dice: Dice): Promise<void> {
    // A deposed object is deleted only after the change of its address has succeeded.
    const addresses = dice.shuffled([...new Set(changes.map(({ address }) => address))]);
    const tasks = addresses.map((address) => {
      const own = changes.filter((change) => change.address === address);
      const main = own.find(({ action }) => action !== 'delete');
      const run = async (): Promise<void> => {
        await dice.dawdle();
        if (main && !await this.applyChange(state, main)) return;
        for (const { prior } of own.filter((change) => change !== main)) await this.delete(state, prior as Instance);
      };
      return { run, isFirst: (main === undefined) === (order === 'deletes first') };
    });
    if (order === 'all at once') await Promise.all(tasks.map(({ run }) => run()));
    else for (const { run } of tasks.sort((left, right) => Number(right.isFirst) - Number(left.isFirst))) await run();
  }

  public async import(address: string, id: string, describes: string): Promise<Instance | undefined> {
    const instance: Instance = { address, attributes: {}, describes, isJustImported: true };
    const { result } = await this.call(instance, async (call) => this.resource.import?.({ id }, call));
    const [refreshed] = result ? await this.refresh([this.store(instance, result.state)]) : [];
    return this.errors.length === 0 ? refreshed : undefined;
  }

  private async planBlock(block: Block, written: Attributes, prior?: Instance): Promise<Change | undefined> {
    const { schema } = this.resource;
    const { address, ignoreChanges } = block;
    const before = prior?.attributes ?? null;
    const original = complete(schema, written);
    const config = before ? withIgnored(schema, original, before, ignoreChanges) : original;
    const { result, ok } = await this.call(prior ?? { address, attributes: {} }, (call) => {
      this.resource.validate({ config: original }, call);
      return this.resource.plan({ prior: before, config }, call);
    });
    if (!result || !ok) return undefined;
    const planned = complete(schema, result.planned);
    checkPlan(schema, config, before, planned);
    const replaces = before && result.replace?.some((path) => !isSame(valueAt(before, path), valueAt(planned, path)));
    const action = !before ? 'create' : replaces ? 'replace' : isSame(before, planned) ? 'none' : 'update';
    return { action, address, block, prior, planned, plannedAction: result.plannedAction };
  }

  private async applyChange(state: Instance[], change: Change): Promise<boolean> {
    const { action, block, prior } = change;
    if (!prior) return this.write(state, change);
    if (action === 'update') return this.write(state, change, prior);
    if (!block?.createFirst) return await this.delete(state, prior) && this.write(state, change);
    this.log.count('create-first replacement');
    const ok = await this.write(state, change);
    // A create that leaves no state gives the address back.
    prior.deposed = state.some((other) => other !== prior && other.address === prior.address && !other.deposed);
    if (!ok && prior.deposed) this.log.count('deposed object kept');
    return ok && this.delete(state, prior);
  }

  /** Plans again, then creates or updates. */
  private async write(state: Instance[], first: Change, prior?: Instance): Promise<boolean> {
    const block = first.block as Block;
    const final = await this.planBlock(block, block.config, prior);
    if (!final?.planned) return false;
    const { planned, plannedAction = '' } = final;
    checkAction(prior ? 'update' : 'create', final.action);
    checkAgreement(first.planned as Attributes, planned, 'the final plan');
    if (final.action === 'none') return true;

    const config = complete(this.resource.schema, block.config);
    const instance: Instance = prior ?? { address: block.address, attributes: {}, isNew: true };
    const { result, ok } = await this.call(instance, (call) => (prior
      ? this.resource.update({ prior: prior.attributes, planned, config, plannedAction }, call)
      : this.resource.create({ planned, config }, call)));
    if (!result) return false;
    this.store(instance, result.state);
    instance.isJustImported &&= !ok;
    if (ok) checkAgreement(planned, instance.attributes, 'the result');
    if (!prior) state.push(Object.assign(instance, { tainted: !ok }));
    if (!prior && !ok) this.log.event('tainted', instance.address);
    return ok;
  }

  private async delete(state: Instance[], instance: Instance): Promise<boolean> {
    const { result, ok } = await this.call(instance, (call) => this.resource.delete({ prior: instance.attributes }, call));
    if (result?.state === null) state.splice(state.indexOf(instance), 1);
    else if (result?.state) this.store(instance, result.state);
    return ok;
  }

  private store(instance: Instance, state: Attributes): Instance {
    checkKnown(state);
    return Object.assign(instance, { attributes: complete(this.resource.schema, state) });
  }

  private async call<T>(instance: Instance, work: (call: Call) => Promise<T>): Promise<{ result?: T; ok: boolean }> {
    const { signal } = new AbortController();
    instances.set(signal, instance);
    const failures: unknown[] = [];
    const warn = (summary: string): void => this.log.event(`warning "${kindOf(summary)}"`, instance.address);
    let result: T | undefined;
    try {
      result = await work({ signal, warn, fail: (error) => failures.push(error), log: () => undefined });
    } catch (error) {
      failures.push(error);
    }
    for (const error of failures) {
      // Anything else is a crash.
      if (!(error instanceof DiagnosticError)) throw error;
      this.log.event(`error "${kindOf(error.summary)}"`, instance.address);
      this.errors.push(error);
    }
    return { result, ok: failures.length === 0 };
  }
}
