import { Dice } from './dice';
import { checkDesired, checkEffects, checkEmpty, checkErrors, checkIds, checkReplacements, checkTracked } from './invariants';
import { Log } from './log';
import { Machine } from './machine';
import { driftingKeys, flipped, Setup } from './setup';
import { App, Declared, synth, Synthesized } from './synth';
import { Instance, ORDERS, Walk } from './terraform';
import { World } from './world';

export interface Workspace {
  readonly name: string;
  state: Instance[];
  /** Some instance may have been applied with code that the app no longer has. */
  hasOldCode: boolean;
}

export interface RunOptions {
  /** Commands may fail. */
  readonly isFlaky?: boolean;
  /** The workspace that the files on disk were synthesized for, if it is another one. */
  readonly synthFor?: Workspace;
  /** For `-replace`. */
  readonly replace?: string;
  /** Terraform is killed before it has written some of its creates to state. */
  readonly isKilled?: boolean;
}

/** An app, its two workspaces and their world. Each method is one Terraform command, and checks the invariants that apply to it. */
export class Project {
  public readonly app: App = { resources: [], codeVersion: 1 };
  public readonly workspaces = ['staging', 'prod'].map((name): Workspace => ({ name, state: [], hasOldCode: false }));
  public readonly world: World;
  public readonly machine = new Machine();
  private lastNumber = 0;

  public constructor(public readonly setup: Setup, public readonly dice: Dice, public readonly log: Log) {
    this.world = new World(setup.api, dice, log);
  }

  public newAddress(): string {
    return `r${++this.lastNumber}`;
  }

  public declare(): Declared {
    const address = this.newAddress();
    const values = { name: `${address}-1`, zone: 'eu', size: 'small' };
    const resource = { address, values, ignored: [], createFirst: this.dice.oneIn(2) };
    this.app.resources.push(resource);
    return resource;
  }

  /** With `synthFor`, the plan is saved, and another synth comes before its apply. Gives whether it has succeeded. */
  public async apply(workspace: Workspace, options: RunOptions = {}): Promise<boolean> {
    const { isFlaky = false, synthFor = workspace, replace, isKilled } = options;
    const { app: { resources }, world, setup: { api } } = this;
    const output = this.synth(workspace);
    world.startRun(isFlaky);
    const plan = await this.walk(workspace, output, (walk) => walk.plan(workspace.state, output.blocks, replace));
    if (!plan) return false;
    checkIds(world, api, plan.state);
    checkReplacements(world, api, resources, plan, replace);
    for (const { action, address, plannedAction } of plan.changes) {
      this.log.event(`plan ${action === 'update' ? plannedAction || action : action}`, address);
    }
    const order = this.dice.pick(ORDERS);
    this.log.event('order', order);
    const isSuccess = await this.walk(workspace, synthFor === workspace ? output : this.synth(synthFor), async (walk) => {
      await walk.apply(plan, order, this.dice);
      return walk.errors.length === 0;
    }, isKilled);
    if (isKilled) {
      const lost = plan.state.filter(({ isNew }) => isNew && !this.dice.oneIn(4));
      lost.forEach(({ describes = '' }) => world.lost.add(describes));
      workspace.state = plan.state.filter((instance) => !lost.includes(instance));
      return false;
    }
    if (plan.changes.some(({ action }) => action === 'create') && plan.changes.some(({ action }) => action === 'delete')) {
      this.log.count(`creates and deletes, ${order}`);
    }
    this.save(workspace, plan.state);
    if (isSuccess) await this.checkSuccess(workspace, plan.changes.length > 0);
    return isSuccess;
  }

  public async destroy(workspace: Workspace, { isFlaky = false, synthFor = workspace }: RunOptions = {}): Promise<void> {
    const output = this.synth(synthFor);
    this.world.startRun(isFlaky);
    const plan = await this.walk(workspace, output, (walk) => walk.plan(workspace.state, []));
    if (!plan) return;
    await this.walk(workspace, output, (walk) => walk.apply(plan, 'all at once', this.dice));
    this.save(workspace, plan.state);
  }

  public async refresh(workspace: Workspace, { isFlaky = false, synthFor = workspace }: RunOptions = {}): Promise<void> {
    this.world.startRun(isFlaky);
    this.save(workspace, await this.walk(workspace, this.synth(synthFor), (walk) => walk.refresh(workspace.state)));
  }

  public async import(workspace: Workspace, address: string, location: string): Promise<void> {
    const id = this.world.objects.get(location)?.id as string;
    this.world.startRun(false);
    const instance = await this.walk(workspace, this.synth(workspace), (walk) => walk.import(address, id, location));
    this.save(workspace, [...workspace.state, ...instance ? [instance] : []]);
  }

  private async checkSuccess(workspace: Workspace, hasChanged: boolean): Promise<void> {
    const { app: { resources }, world } = this;
    this.log.count('success');
    checkDesired(world, workspace.name, resources, workspace.state);
    for (const resource of resources) resource.sizeIsUnknown = false;
    // An imported object that needed no update is ours from now on too.
    for (const { describes = '' } of workspace.state) Object.assign(world.objects.get(describes) ?? {}, { isKnown: true });
    // Under `ignore_changes = all`, new code is ignored too.
    workspace.hasOldCode &&= resources.some(({ ignored }) => ignored === 'all');
    if (!this.driftIgnoredKeys(workspace) && !hasChanged) return;
    world.startRun(false);
    const output = this.synth(workspace);
    checkEmpty(world, this.setup.api, await this.walk(workspace, output, (walk) => walk.plan(workspace.state, output.blocks)));
  }

  /** Drift in keys that `ignore_changes` lists must leave a plan empty. Gives whether there is any. */
  private driftIgnoredKeys({ state }: Workspace): boolean {
    let hasDrifted = false;
    for (const { address, ignored, values } of this.app.resources) {
      const key = this.dice.pick(driftingKeys(this.setup.api));
      const object = this.world.objects.get(state.find((instance) => instance.address === address)?.describes ?? '');
      // Drift to the value that is written cannot be told from an edit that the object has already, which a plan records.
      if (object?.values[key] !== values[key] || !(ignored === 'all' || ignored.includes(key))) continue;
      object.values[key] = flipped(object.values, key);
      this.log.event('an ignored key drifts', `${address} ${key} = ${object.values[key]}`);
      hasDrifted = true;
    }
    return hasDrifted;
  }

  private save(workspace: Workspace, state: Instance[]): void {
    checkTracked(this.world, workspace.name, state);
    // A failed update may have moved an object without a word. If only its ID was imported, the error says to run `terraform state rm`.
    workspace.state = state.filter(({ isJustImported, describes = '' }) =>
      !(this.setup.type === 'object' && isJustImported) || this.world.objects.has(describes));
  }

  private synth({ name }: Workspace): Synthesized {
    return synth(this.app, name, this.setup, this.world);
  }

  private async walk<T>({ name }: Workspace, output: Synthesized, work: (walk: Walk) => Promise<T>, isKilled = false): Promise<T> {
    const createLog = this.machine.startRun(name);
    const walk = new Walk(output.startProvider(createLog), this.log);
    const result = await work(walk);
    if (!isKilled) createLog.close();
    checkEffects(this.world);
    checkErrors(this.world, walk);
    return result;
  }
}
