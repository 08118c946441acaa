import { Dice } from './dice';
import { builtProvider, placeOf, runCommand, serveRest } from './handlers';
import { providerOf, statefulProvider, surround } from './internals';
import { checkDesired, checkEffects, checkEmpty, checkIds, checkIgnored, checkReplacements, checkTracked, RULES } from './invariants';
import { demand, Log } from './log';
import { Home, Machine, untilSettled } from './machine';
import { Obstacle, obstaclesOf } from './obstacles';
import { driftingKeys, flipped, Setup, storesPlace } from './setup';
import { App, Declared, schemaOf, synth, Synthesized } from './synth';
import { Instance, Terraform } from './terraform';
import { WiredTerraform } from './wiring';
import { Run, World } from './world';

export interface Stage {
  readonly name: string;
  state: Instance[];
  /** The objects that a kill has kept from state. */
  readonly lost: Set<string>;
  /** An apply has been killed, and none has succeeded since. */
  wasKilled?: boolean;
  /** A killed apply has made an object again that state has from before. Nothing then shows that state has that create's object. */
  hasLastingRecord?: boolean;
}

export interface RunOptions {
  /** The real system may fail, ignore a write or lag. */
  readonly isFlaky?: boolean;
  /** The real system ignores every update. */
  readonly ignoresUpdates?: boolean;
  /** The stage that the files on disk were synthesized for, if it is another one. */
  readonly synthFor?: Stage;
  /** For `-replace`. */
  readonly replace?: string;
  /** A resource that depends on the others fails. */
  readonly failsDependant?: boolean;
  /** One command saves the plan, perhaps under another home directory, and a second one applies it. */
  readonly planHome?: Home;
  readonly environment?: Readonly<Record<string, string>>;
}

const MOST_REFUSALS = 3;

/** An app, its two stages and their world. Each public method is what a user does, and checks the invariants that apply to it. */
export class Project {
  public readonly app: App = { resources: [], codeVersion: 1 };
  public readonly stages = ['staging', 'prod'].map((name): Stage => ({ name, state: [], lost: new Set() }));
  public readonly world: World;
  private readonly machine: Machine;
  private output?: Synthesized;
  private lastNumber = 0;

  public constructor(public readonly setup: Setup, public readonly dice: Dice, public readonly log: Log) {
    const world = this.world = new World(setup, dice, log);
    const machine = this.machine = new Machine(setup);
    surround({
      execute: (command, execution) => runCommand(world, setup, command, execution),
      send: (request) => serveRest(world, request),
      words: () => machine.words,
      ledger: () => machine.ledger,
      stateDirectory: () => machine.stateDirectory,
      manifestEntry: (address) => this.output?.manifest.get(address),
    });
  }

  public newAddress(): string {
    return `r${++this.lastNumber}`;
  }

  public newName(): string {
    return `n${++this.lastNumber}-1`;
  }

  public declare(): Declared {
    const values = { name: this.newName(), zone: 'eu', size: 'small' };
    const resource: Declared = { address: this.newAddress(), alias: 'default', values, ignored: [], createFirst: this.dice.oneIn(2) };
    // A create-first replacement of an object with a name is risky if it keeps that name.
    if (this.setup.isOrdinary && this.setup.api.id !== 'server') resource.createFirst &&= this.setup.api.replaceOn.length === 2;
    this.app.resources.push(resource);
    return resource;
  }

  public placeOf({ name }: Stage, { alias }: Declared): string {
    return placeOf(name, alias === 'far' ? alias : undefined);
  }

  public locationFor(stage: Stage, resource: Declared): string | undefined {
    return this.world.locationFor(this.placeOf(stage, resource), resource.values);
  }

  /** Gives whether it has succeeded. After a refusal, the user takes the way on and applies again. */
  public async apply(stage: Stage, options: RunOptions = {}): Promise<boolean> {
    const terraform = await this.despiteRefusals(stage, false, options, (given) =>
      this.command(stage, [given.planHome ? 'plan' : 'apply'], given, (each) => this.planAndApply(stage, each, given)));
    if (terraform.errors.length > 0 || terraform.hasFailedDependant) return false;
    // Only a plan on this machine shows the provider which of a killed apply's objects state has.
    if (options.planHome !== 'other-home') stage.wasKilled = false;
    await this.checkSuccess(stage, terraform.changes.length > 0);
    return true;
  }

  /** Terraform and the provider are killed in one of the writes, or after the last one. */
  public async applyAndKill(stage: Stage): Promise<void> {
    const { dice, world } = this;
    const terraform = await this.command(stage, ['apply'], {}, async (each) => {
      const { run } = world;
      const kill = (): void => {
        this.log.event('kill', stage.name);
        run.isKilled = true;
      };
      if (!await this.plan(each, {})) return;
      run.afterEffect = () => dice.oneIn(5) && kill();
      await each.apply({ beforeClosing: kill });
    });
    stage.wasKilled = true;
    const created = world.run.effects.filter(({ isForNew }) => isForNew).map(({ location }) => location);
    const saved = dice.pick([stage.state, stage.state, ...terraform.snapshots]);
    // State can have a map before its provisioner has made the object.
    for (const instance of saved) instance.describes ??= world.run.effects.find((effect) => effect.instance.key === instance.key)?.location;
    stage.hasLastingRecord ||= world.run.effects.some(({ isForNew, location, instance }) =>
      isForNew && saved.some(({ describes, attributes }) => describes === location && attributes !== instance.attributes));
    for (const [location, object] of world.objects) {
      if (object.owner !== stage.name || saved.some(({ describes }) => describes === location)) continue;
      // The provider keeps a record of each create, but not of the ID that an update has reported.
      if (created.includes(location)) stage.lost.add(location);
      else object.isKnown = false;
    }
    if (saved !== stage.state) this.save(stage, saved);
    this.log.event('state is left with', saved.map(({ address }) => address).join());
  }

  public async destroy(stage: Stage, options: RunOptions = {}): Promise<void> {
    const { errors } = await this.despiteRefusals(stage, true, options, (given) => this.command(stage, ['destroy'], given, async (each) => {
      if (!await each.planDestroy()) return;
      await each.apply();
      this.save(stage, each.state);
    }));
    if (errors.length === 0) this.log.count('destroyed');
  }

  public async refresh(stage: Stage, options: RunOptions = {}): Promise<void> {
    await this.despiteRefusals(stage, false, options, (given) => this.command(stage, ['apply', '-refresh-only'], given, async (each) => {
      if (await each.plan({ refreshOnly: true })) this.save(stage, each.state);
    }));
  }

  public async import(stage: Stage, resource: Declared, location: string): Promise<void> {
    const id = this.world.terraformId(this.world.objects.get(location)!);
    const { errors } = await this.command(stage, ['import'], {}, async (each) => {
      if (await each.import(resource, id, location)) this.save(stage, each.state);
    });
    demand(errors.length === 0, RULES.refusal, () => errors[0].summary);
  }

  /** `terraform state rm`. What it leaves behind is then the user's to look after. */
  public forget(stage: Stage, address: string): void {
    const [gone, kept] = [true, false].map((matches) => stage.state.filter((instance) => (instance.address === address) === matches));
    for (const { describes = '' } of gone) Object.assign(this.world.objects.get(describes) ?? {}, { isKnown: false });
    this.save(stage, kept);
  }

  /** A `moved` block. */
  public move(stage: Stage, from: string, to: string): void {
    for (const instance of stage.state.filter(({ address }) => address === from)) instance.address = to;
  }

  private async despiteRefusals(
    stage: Stage, isDestroy: boolean, first: RunOptions, command: (options: RunOptions) => Promise<Terraform>,
  ): Promise<Terraform> {
    for (let options = first, refusals = 0; ;) {
      const terraform = await command(options);
      if (terraform.errors.length === 0 || this.world.run.hasFailed) return terraform;
      const obstacles: Obstacle[] = options.synthFor && !storesPlace(this.setup)
        ? [{ wayOn: 'synthesize for the right stage', subject: stage.name }]
        : obstaclesOf({ project: this, stage, terraform, isDestroy });
      const summaries = (): string => terraform.errors.map(({ summary }) => summary).join('; ');
      demand(obstacles.length > 0 && !this.setup.isOrdinary, refusals === 0 ? RULES.refusal : RULES.wayOn, summaries);
      demand(++refusals <= MOST_REFUSALS, RULES.wayOn, summaries);
      for (const { wayOn, subject, take } of obstacles) {
        this.log.step(wayOn, subject);
        await take?.();
      }
      options = Object.assign({ replace: options.replace }, ...obstacles.map((obstacle) => obstacle.options));
    }
  }

  private async planAndApply(stage: Stage, terraform: Terraform, options: RunOptions): Promise<void> {
    if (!await this.plan(terraform, options)) return;
    if (options.planHome) {
      this.machine.write('saved.tfplan', '');
      this.machine.start(stage.name, ['apply', 'saved.tfplan']);
    }
    await terraform.apply(options);
    this.save(stage, terraform.state);
  }

  private async plan(terraform: Terraform, { replace, planHome = 'home' }: RunOptions): Promise<boolean> {
    const { world, machine, setup: { api } } = this;
    machine.home = planHome;
    const isPlanned = await terraform.plan({ replace });
    machine.home = 'home';
    if (!isPlanned) return false;
    // A plan may go on without a refresh if the read in state fails.
    if (!world.run.hasFailed && !world.brokenVersion) checkIds(world, api, terraform.state);
    checkReplacements(world, api, this.app.resources, terraform.changes, replace);
    for (const { action, address, plannedAction } of terraform.changes) {
      this.log.event(`plan ${action === 'update' ? plannedAction || action : action}`, address);
    }
    return true;
  }

  private async checkSuccess(stage: Stage, hasChanged: boolean): Promise<void> {
    const { app: { resources }, world } = this;
    this.log.count('success');
    checkDesired(world, this.setup.api, resources, stage.state, (resource) => this.placeOf(stage, resource));
    checkIgnored(world, resources);
    const written = new Set(world.run.effects.map(({ location }) => location));
    const hasAdopted = stage.state.some(({ describes = '' }) => stage.lost.has(describes) && !written.has(describes));
    if (hasAdopted) this.log.count('adoption after a kill');
    stage.lost.clear();
    checkTracked(world, stage.name, stage.state, stage.lost);
    for (const resource of resources) resource.sizeIsUnknown = false;
    // An imported object that needed no update is ours from now on too.
    for (const { describes = '' } of stage.state) Object.assign(world.objects.get(describes) ?? {}, { isKnown: true });
    if (world.run.unread.size > 0 || (!this.driftIgnoredKeys(stage) && !hasChanged)) return;
    const { errors, changes } = await this.command(stage, ['plan'], {}, async (each) => void await each.plan());
    demand(errors.length === 0, RULES.empty, () => errors[0].summary);
    checkEmpty(world, this.setup.api, changes);
  }

  /** Drift in keys that `ignore_changes` lists must leave a plan empty. Gives whether there is any. */
  private driftIgnoredKeys({ state }: Stage): boolean {
    const { world, setup: { api } } = this;
    if (this.setup.isOrdinary && api.spell) return false;
    let hasDrifted = false;
    for (const { address, ignored, values } of this.app.resources) {
      const key = driftingKeys(api).find((each) => ignored === 'all' || ignored.includes(each));
      const object = world.objects.get(state.find((instance) => instance.address === address)?.describes ?? '');
      // Drift to the value that is written cannot be told from an edit that the object has already, which a plan records.
      if (!key || object?.values[key] !== world.stored(values)[key]) continue;
      Object.assign(object.values, world.stored({ ...object.values, [key]: flipped(values, key) }));
      this.log.event('an ignored key drifts', `${address} ${key} = ${object.values[key]}`);
      hasDrifted = true;
    }
    return hasDrifted;
  }

  private save(stage: Stage, state: Instance[]): void {
    checkEffects(this.world);
    checkTracked(this.world, stage.name, state, stage.lost);
    stage.state = state;
    this.machine.saveState(stage.name, String(this.output?.type), state);
  }

  private async command(
    stage: Stage, words: string[], options: RunOptions, work: (terraform: Terraform) => Promise<void>,
  ): Promise<Terraform> {
    const { setup, world, machine, dice, log } = this;
    const output = this.output = synth(this.app, (options.synthFor ?? stage).name, setup, world);
    for (const [path, text] of Object.entries(output.files)) machine.write(path, text);
    machine.start(stage.name, words, options.environment);
    log.trace(`terraform ${words.join(' ')}`);
    const run = world.run = new Run(stage.name, options);
    const startProvider = setup.kind === 'built'
      ? async () => providerOf(builtProvider(world, setup.api, schemaOf(setup)))
      : statefulProvider;
    const isWired = setup.kind === 'map' && setup.language === 'CDKTF';
    const terraform = new (isWired ? WiredTerraform : Terraform)(output, stage.state, { dice, log, run, startProvider });
    await untilSettled(work(terraform), () => run.isKilled);
    checkEffects(world);
    return terraform;
  }
}
