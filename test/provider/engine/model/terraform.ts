import { AsyncLocalStorage } from 'node:async_hooks';
import { Dice } from './dice';
import { Attributes, Call, DiagnosticError, Provider, Resource, valueAt } from './internals';
import { Log } from './log';
import { checkAction, checkAgreement, checkKnown, checkPlan, complete, IgnoreChanges, isSame, withIgnored } from './terraform-values';
import type { Run } from './world';

/*
 * A stand-in for Terraform core, for resources that do not depend on each other. It follows `context_plan.go` and the files
 * `node_resource_*.go` in hashicorp/terraform's `internal/terraform`.
 */

export interface Block {
  readonly address: string;
  readonly alias: string;
  readonly config: Attributes;
  /** The configuration in the first plan, where it has values that are not known until apply. */
  readonly configInPlan?: Attributes;
  readonly ignoreChanges: IgnoreChanges;
  readonly createFirst: boolean;
}

export interface Configuration {
  readonly type: string;
  readonly blocks: readonly Block[];
  providerBlock(alias: string): Attributes;
}

export interface Instance {
  address: string;
  /** Stays the same in the copies that each command makes of state. */
  readonly key?: symbol;
  readonly alias: string;
  attributes: Attributes;
  privateState?: string;
  tainted?: boolean;
  /** A create-first replacement has taken its address. */
  deposed?: boolean;
  /** The `null_resource` that the classic wiring gives a map. */
  trigger?: { readonly attributes: Attributes; readonly tainted: boolean };
  /** Where its real object is. The provider never sees this. */
  describes?: string;
  /** It has been imported, and no update has succeeded since. */
  isJustImported?: boolean;
  /** Its last write has reported success, but no read has found its object since. */
  isUnseen?: boolean;
}

export interface Change {
  readonly action: 'create' | 'update' | 'replace' | 'delete' | 'none';
  readonly address: string;
  readonly block?: Block;
  readonly prior?: Instance;
  readonly planned?: Attributes;
  readonly plannedAction?: string;
  readonly privateState?: string;
}

/** One call of the provider, as the world sees it. */
export interface Operation {
  readonly run: Run;
  readonly instance: Instance;
  /** The last object that it has come upon. A create that makes nothing has adopted this one. */
  found?: string;
}

export const ORDERS = ['creates first', 'deletes first', 'all at once'] as const;

const operations = new AsyncLocalStorage<Operation>();

export const currentOperation = (): Operation => operations.getStore() as Operation;

/** A diagnostic's summary, without the resource's name. */
const kindOf = (summary: string): string => summary.replace(/^\S+: /, '').replace(/".*"/, 'ID');

interface Task {
  readonly isDelete: boolean;
  run(): Promise<unknown>;
}

export interface Host {
  readonly dice: Dice;
  readonly log: Log;
  readonly run: Run;
  startProvider(): Promise<Provider>;
}

/** One Terraform command. Each walk of its graph starts a new provider process for each provider block. */
export class Terraform {
  public readonly errors: DiagnosticError[] = [];
  public changes: Change[] = [];
  public state: Instance[];
  /** State after each finished change. Terraform saves only now and then, so a kill can leave any of them. */
  public readonly snapshots: Instance[][] = [];
  /** Something that depends on the resources has failed, so their deposed objects stay. */
  public hasFailedDependant = false;
  /** What each instance described when its update began. State has that until the update ends. */
  private readonly updating = new Map<Instance, string | undefined>();
  private providers = new Map<string, Provider>();

  public constructor(protected readonly configuration: Configuration, stored: readonly Instance[], private readonly host: Host) {
    this.state = stored.map((instance) => ({ ...instance }));
  }

  /** Each instance is refreshed and then planned, in no order with the others. `replace` is the address given to `-replace`. */
  public plan({ replace, refreshOnly }: { replace?: string; refreshOnly?: boolean } = {}): Promise<boolean> {
    const { blocks } = this.configuration;
    const leaving = this.state.filter((instance) => instance.deposed || !this.isConfigured(instance));
    return this.walk([
      ...leaving.map((instance) => ({
        isDelete: true,
        run: async () => await this.refresh(instance) && this.state.includes(instance) && !(refreshOnly && instance.deposed)
          && this.planDelete(instance),
      })),
      ...blocks.map((block) => ({
        isDelete: false,
        run: async () => {
          const config = await this.evaluate(block, block.configInPlan ?? block.config);
          const stored = this.current(block.address);
          if (!config || (stored && !await this.refresh(stored)) || refreshOnly) return;
          await this.planChange(block, config, replace === block.address);
        },
      })),
    ]);
  }

  /** A destroy makes a whole normal plan, keeps only its refreshed state, and then plans the deletes. */
  public async planDestroy(): Promise<boolean> {
    if (this.state.length > 0 && !await this.plan()) return false;
    this.changes = [];
    return this.walk(this.state.map((instance) => ({ isDelete: true, run: () => this.planDelete(instance) })));
  }

  /** A deposed object is deleted only after the change of its address has succeeded. */
  public apply({ failsDependant, beforeClosing }: { failsDependant?: boolean; beforeClosing?(): void } = {}): Promise<boolean> {
    const tasks = [...new Set(this.changes.map(({ address }) => address))].map((address): Task => {
      const own = this.changes.filter((change) => change.address === address);
      const main = own.find(({ action }) => action !== 'delete');
      const run = async (): Promise<void> => {
        if (main && !await this.applyChange(main)) return;
        const deletes = own.filter(({ action, prior }) => action === 'delete' || prior?.deposed);
        if (main && failsDependant) {
          this.hasFailedDependant = true;
          if (deletes.length > 0) this.host.log.event('deposed object kept', address);
          return;
        }
        await Promise.all(deletes.map(async ({ prior, privateState }) => {
          // Terraform plans the delete of a deposed object again, in the process that applies it.
          if (!prior?.deposed) await this.delete(prior as Instance, privateState);
          else if (await this.askToDelete(prior)) await this.delete(prior, prior.privateState);
        }));
      };
      return { isDelete: main === undefined, run };
    });
    return this.walk(tasks, beforeClosing);
  }

  public import({ address, alias }: Pick<Block, 'address' | 'alias'>, id: string, describes: string): Promise<boolean> {
    const instance: Instance = { address, alias, attributes: {}, describes, isJustImported: true };
    const run = async (): Promise<void> => {
      const { result } = await this.call(instance, async (resource, call) => resource.import?.({ id }, call));
      if (!result) return;
      this.state.push(this.store(instance, result));
      await this.refresh(instance);
    };
    return this.walk([{ isDelete: false, run }]);
  }

  private async walk(tasks: readonly Task[], beforeClosing?: () => void): Promise<boolean> {
    const { host, host: { dice, log }, configuration } = this;
    this.providers = new Map();
    for (const alias of new Set([...configuration.blocks, ...this.state].map((each) => each.alias))) {
      const provider = await host.startProvider();
      provider.configure({ config: complete(provider.schema, configuration.providerBlock(alias)) }, this.newCall(alias, []));
      this.providers.set(alias, provider);
    }
    const order = dice.pick(ORDERS);
    log.trace(`walk: ${order}`);
    if (tasks.some(({ isDelete }) => isDelete) && tasks.some(({ isDelete }) => !isDelete)) log.count(`creates and deletes, ${order}`);
    const rank = ({ isDelete }: Task): number => Number(isDelete === (order === 'creates first'));
    if (order === 'all at once') await Promise.all(dice.shuffled(tasks).map(({ run }) => dice.dawdle().then(run)));
    else for (const { run } of dice.shuffled(tasks).sort((left, right) => rank(left) - rank(right))) await run();
    beforeClosing?.();
    if (!host.run.isKilled) for (const provider of this.providers.values()) await provider.close();
    return this.errors.length === 0;
  }

  /** Gives a block's configuration with the values that it takes from other blocks, or `undefined` after an error. */
  protected async evaluate(_block: Block, config: Attributes): Promise<Attributes | undefined> {
    return config;
  }

  /** Runs the provisioners of a new instance. */
  protected async provision(_instance: Instance): Promise<boolean> {
    return true;
  }

  /** Whether apply has work to do for an instance that does not change itself. */
  protected hasDependantToApply(_instance: Instance): boolean {
    return false;
  }

  protected isConfigured({ address }: Instance): boolean {
    return this.configuration.blocks.some((block) => block.address === address);
  }

  protected current(address: string): Instance | undefined {
    return this.state.find((instance) => instance.address === address && !instance.deposed);
  }

  private async refresh(instance: Instance): Promise<boolean> {
    const { attributes: state, privateState } = instance;
    const { result, ok } = await this.call(instance, (resource, call) => resource.read({ state, privateState }, call));
    if (result?.state) this.store(instance, { ...result, state: result.state });
    if (result?.state !== null) return ok;
    this.host.log.event('refresh finds nothing', instance.address);
    this.state.splice(this.state.indexOf(instance), 1);
    return ok;
  }

  private async planDelete(prior: Instance): Promise<void> {
    const { address, privateState } = prior;
    if (await this.askToDelete(prior)) this.changes.push({ action: 'delete', address, prior, privateState });
  }

  private async askToDelete(instance: Instance): Promise<boolean> {
    const { attributes: prior, privateState } = instance;
    return (await this.call(instance, async (resource, call) => resource.planDelete?.({ prior, privateState }, call))).ok;
  }

  /** A replacement is planned a second time, as a create. A tainted instance is planned only as that. */
  private async planChange(block: Block, config: Attributes, isForced: boolean): Promise<void> {
    const prior = this.current(block.address);
    const kept = prior?.tainted ? undefined : prior;
    let change = await this.planBlock(block, config, kept, kept?.privateState);
    if (change && kept && (change.action === 'replace' || isForced)) {
      change = await this.planBlock(block, config, undefined, change.privateState);
    }
    if (!change || (change.action === 'none' && !this.hasDependantToApply(prior as Instance))) return;
    this.changes.push(prior && change.action === 'create' ? { ...change, action: 'replace', prior } : change);
  }

  private async planBlock(block: Block, written: Attributes, prior?: Instance, privateState?: string): Promise<Change | undefined> {
    const { address, alias, ignoreChanges } = block;
    const { schema } = this.resourceOf(block);
    const before = prior?.attributes ?? null;
    const original = complete(schema, written);
    const config = before ? withIgnored(schema, original, before, ignoreChanges) : original;
    const { result, ok } = await this.call(prior ?? { address, alias, attributes: {} }, async (resource, call) => {
      resource.validate({ config: original }, call);
      await this.host.dice.dawdle();
      return resource.plan({ prior: before, config, privateState }, call);
    });
    if (!result || !ok) return undefined;
    const planned = complete(schema, result.planned);
    checkPlan(schema, config, before, planned);
    const replaces = before && result.replace?.some((path) => !isSame(valueAt(before, path), valueAt(planned, path)));
    const action = !before ? 'create' : replaces ? 'replace' : isSame(before, planned) ? 'none' : 'update';
    return { action, address, block, prior, planned, plannedAction: result.plannedAction, privateState: result.privateState };
  }

  protected async applyChange(change: Change): Promise<boolean> {
    const { action, block, prior, address } = change;
    if (action === 'none') return true;
    if (!prior) return this.write(change);
    if (action === 'update') return this.write(change, prior);
    if (!block?.createFirst) return await this.delete(prior, change.privateState) && this.write(change);
    this.host.log.count('create-first replacement');
    prior.deposed = true;
    const ok = await this.write(change);
    // A create that leaves no state gives the address back.
    prior.deposed = this.current(address) !== undefined;
    if (!ok && prior.deposed) this.host.log.event('deposed object kept', address);
    return ok;
  }

  /** Plans again, then creates or updates. */
  private async write(first: Change, prior?: Instance): Promise<boolean> {
    const block = first.block as Block;
    const written = await this.evaluate(block, block.config);
    const final = written && await this.planBlock(block, written, prior, prior?.privateState);
    if (!written || !final?.planned) return false;
    const { planned, plannedAction = '', privateState } = final;
    checkAction(prior ? 'update' : 'create', final.action);
    checkAgreement(first.planned as Attributes, planned, 'the final plan');
    if (final.action === 'none') return true;

    const config = complete(this.resourceOf(block).schema, written);
    const instance: Instance = prior ?? { key: Symbol(), address: block.address, alias: block.alias, attributes: {} };
    if (prior) this.updating.set(prior, prior.describes);
    const { result, ok, found } = await this.call(instance, (resource, call) => (prior
      ? resource.update({ prior: prior.attributes, planned, config, plannedAction, privateState }, call)
      : resource.create({ planned, config }, call)));
    this.updating.delete(instance);
    if (!result) return false;
    this.store(instance, result);
    instance.describes ??= found;
    instance.isJustImported &&= !ok;
    if (ok) checkAgreement(planned, instance.attributes, 'the result');
    if (!prior) {
      this.state.push(instance);
      instance.tainted = !ok || !await this.provision(instance);
      if (instance.tainted) this.host.log.event('tainted', instance.address);
    }
    this.takeSnapshot();
    return ok && !instance.tainted;
  }

  protected async delete(instance: Instance, privateState?: string): Promise<boolean> {
    const request = { prior: instance.attributes, privateState };
    const { result, ok } = await this.call(instance, (resource, call) => resource.delete(request, call));
    if (result?.state) this.store(instance, { ...result, state: result.state });
    else if (result && ok) this.state.splice(this.state.indexOf(instance), 1);
    this.takeSnapshot();
    return ok;
  }

  protected takeSnapshot(): void {
    if (this.host.run.isKilled) return;
    this.snapshots.push(this.state.map((instance) => ({ ...instance, describes: this.updating.get(instance) ?? instance.describes })));
  }

  private store(instance: Instance, { state, privateState }: { state: Attributes; privateState?: string }): Instance {
    checkKnown(state);
    return Object.assign(instance, { attributes: complete(this.resourceOf(instance).schema, state), privateState });
  }

  private resourceOf({ alias }: { alias: string }): Resource {
    return (this.providers.get(alias) as Provider).resources[this.configuration.type];
  }

  private newCall(subject: string, failures: unknown[]): Call {
    const warn = (summary: string, detail: string): void => {
      this.host.log.event(`warning "${kindOf(summary)}"`, subject);
      this.host.log.trace(detail);
    };
    return { signal: new AbortController().signal, warn, fail: (error) => failures.push(error), log: () => undefined };
  }

  protected async call<T>(
    instance: Instance, work: (resource: Resource, call: Call) => Promise<T>,
  ): Promise<{ result?: T; ok: boolean; found?: string }> {
    const { run, log } = this.host;
    if (run.isKilled) return { ok: false };
    const failures: unknown[] = [];
    const operation: Operation = { run, instance };
    let result: T | undefined;
    try {
      result = await operations.run(operation, work, this.resourceOf(instance), this.newCall(instance.address, failures));
    } catch (error) {
      failures.push(error);
    }
    for (const error of failures) {
      // Anything else is a crash.
      if (!(error instanceof DiagnosticError)) throw error;
      log.event(`error "${kindOf(error.summary)}"`, instance.address);
      log.trace(error.detail);
      this.errors.push(error);
    }
    return { result, ok: failures.length === 0, found: operation.found };
  }
}
