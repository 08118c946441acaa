import { Project, RunOptions, Stage } from './project';
import { driftingKeys, flipped, hasOwnType, KEYS, lookalike, Setup } from './setup';
import { Alias, Declared } from './synth';
import { STRANGER } from './world';

/** What a step works on. Steps that need no stage, or no resource, ignore it. */
export interface Scene {
  readonly project: Project;
  readonly setup: Setup;
  readonly stage: Stage;
  readonly other: Stage;
  readonly resource: Declared;
  /** Says what the step does, before it is done. */
  say(detail: string): void;
}

export interface Step {
  readonly weight: number;
  /** It can lead to a refusal, so an ordinary history leaves it out. */
  isRisky?(setup: Setup): boolean;
  /** A step is left out only where the contract promises nothing, or where it has nothing to work on. */
  isPossible?(scene: Scene): boolean;
  run(scene: Scene): unknown;
}

const MOST_RESOURCES = 3;

const always = (): boolean => true;
const withNames = ({ api }: Setup): boolean => api.id !== 'server';
/** An object that already has the server's spelling of a new value is not changed by its update. */
const withRewrites = ({ api }: Setup): boolean => api.spell !== undefined;
/** A create of the user's own that overwrites an object is beyond the provider. */
const protectsOthers = ({ api }: Setup): boolean => !api.adopts && (api.refusesDuplicates || api.lacks === 'create');
const hasRoom = ({ project }: Scene): boolean => project.app.resources.length < MOST_RESOURCES;

const hasCommands = ({ setup }: Scene): boolean => ['object', 'typed', 'map'].includes(setup.kind);

function objectOf({ stage, resource }: Scene): string {
  return stage.state.find(({ address, deposed }) => address === resource.address && !deposed)?.describes ?? '';
}

/** An object that was imported by its ID alone is found through the configuration, until an apply has recorded that. */
function awaitsAdoption({ project: { stages }, setup, resource }: Scene): boolean {
  return setup.kind === 'object'
    && stages.some(({ state }) => state.some(({ address, isJustImported }) => address === resource.address && isJustImported));
}

/** If an object that is made outside Terraform gets an ID that state still holds, no provider can tell it from the one that is gone. */
function mayReuseIdInState({ project, setup, stage }: Scene): boolean {
  return setup.api.reusesIds === true && stage.state.some(({ describes = '' }) => !project.world.objects.has(describes));
}

function aliasesOf({ kind, isOrdinary }: Setup): Alias[] {
  // The provider's environment does not say where a file or a REST API is. A move to another region can be refused.
  return kind === 'file' || kind === 'REST' || isOrdinary ? ['default', 'twin', 'near'] : ['default', 'twin', 'near', 'far'];
}

function command(name: 'apply' | 'destroy' | 'refresh', weight: number, optionsFor: (scene: Scene) => RunOptions = () => ({})): Step {
  return {
    weight,
    run(scene) {
      const options = { isFlaky: !scene.setup.isOrdinary && scene.project.dice.oneIn(2), ...optionsFor(scene) };
      scene.say([scene.stage.name, options.replace].filter(Boolean).join(' '));
      return scene.project[name](scene.stage, options);
    },
  };
}

function withOtherConfiguration(name: 'destroy' | 'refresh', weight: number): Step {
  return {
    ...command(name, weight, ({ other }) => ({ synthFor: other })),
    isRisky: always,
    // As in any other provider, the block of a built provider says where its objects are.
    isPossible: ({ setup }) => setup.kind !== 'built',
  };
}

/** To add a kind of event to the histories, add a row. */
export const STEPS: Record<string, Step> = {
  'apply': command('apply', 9),
  'apply a saved plan': command('apply', 3, () => ({ planHome: 'home' })),
  'apply with -replace': { ...command('apply', 2, ({ resource }) => ({ replace: resource.address })), isRisky: withNames },
  'replace create-first, and a dependant fails': {
    weight: 3,
    isRisky: always,
    run({ project, stage, resource, say }) {
      resource.createFirst = true;
      say(`${stage.name} ${resource.address}`);
      return project.apply(stage, { replace: resource.address, failsDependant: true });
    },
  },
  'apply, and a dependant fails': { ...command('apply', 1, () => ({ failsDependant: true })), isRisky: always },
  'apply, be killed, and apply again': {
    weight: 4,
    isRisky: always,
    async run(scene) {
      const { project, project: { dice, log, world }, setup, stage, other, resource, say } = scene;
      say(hasRoom(scene) && !dice.oneIn(3) ? `${stage.name}, with ${JSON.stringify(project.declare())}` : stage.name);
      await project.applyAndKill(stage);
      const [lost] = stage.lost;
      const isInState = stage.state.some(({ describes }) => describes === lost);
      if (lost && !isInState && setup.api.reusesIds && !mayReuseIdInState(scene) && dice.oneIn(2)) {
        const { place, values } = world.objects.get(lost)!;
        world.objects.delete(lost);
        log.step('somebody replaces a lost object', world.put(place, { ...values, size: 'medium' }, STRANGER));
      }
      if (dice.oneIn(3) || setup.backend === 'remote states on two ports') {
        log.step('apply the other stage after a kill', other.name);
        await project.apply(other);
      }
      // In plain HCL, an edited value makes it another resource.
      if (setup.language === 'CDKTF' && setup.api.lacks !== 'update' && !setup.api.replaceOn.includes('size') && dice.oneIn(3)) {
        log.step('edit after a kill', `${resource.address} size = ${resource.values.size = flipped(resource.values, 'size')}`);
      }
      const planHome = dice.pick([undefined, undefined, 'home', 'other-home'] as const);
      log.step('apply', planHome ? `${stage.name}, with a plan saved under ${planHome}` : stage.name);
      await project.apply(stage, { planHome });
    },
  },
  'destroy': command('destroy', 1),
  'refresh': command('refresh', 1),
  'destroy after a synth for the other stage': withOtherConfiguration('destroy', 2),
  'refresh after a synth for the other stage': withOtherConfiguration('refresh', 1),
  'edit': {
    weight: 8,
    run(scene) {
      const { project: { dice, log }, resource, say } = scene;
      const key = awaitsAdoption(scene) ? 'size' : dice.pick([...KEYS, 'size'] as const);
      resource.values[key] = flipped(resource.values, key);
      resource.sizeIsUnknown ||= key === 'size' && dice.oneIn(3);
      if (resource.sizeIsUnknown) log.count('unknown value');
      say(`${resource.address} ${key} = ${resource.values[key]}${resource.sizeIsUnknown ? ', with an unknown size' : ''}`);
    },
  },
  'edit in a way that looks like a rewrite, and apply': {
    weight: 3,
    isPossible: ({ setup }) => !setup.api.spell,
    run({ project, setup, stage, resource, say }) {
      resource.values.size = lookalike(resource.values.size, project.dice);
      say(`${resource.address} size = ${resource.values.size}, in ${stage.name}`);
      return project.apply(stage, { ignoresUpdates: !setup.isOrdinary && project.dice.oneIn(2) });
    },
  },
  'edit the code': {
    weight: 2,
    isPossible: hasCommands,
    run: ({ project: { app }, say }) => say(`v${++app.codeVersion}`),
  },
  'add or remove a variable that changes nothing': {
    weight: 2,
    // In plain HCL, all of a setting that has a Terraform value counts as the place.
    isPossible: (scene) => hasCommands(scene) && !(scene.setup.language === 'HCL' && scene.setup.placeIn === 'a Terraform value'),
    run: ({ project: { app }, say }) => say(String(app.hasSpareVariable = !app.hasSpareVariable)),
  },
  'the code breaks, and is fixed': {
    weight: 1,
    // Under `ignore_changes = all`, new code is ignored too.
    isPossible: (scene) => hasCommands(scene) && scene.project.app.resources.every(({ ignored }) => ignored !== 'all'),
    async run({ project, project: { app, world }, stage, say }) {
      say(stage.name);
      await project.apply(stage);
      world.brokenVersion = `v${app.codeVersion++}`;
      project.log.step('apply the fix', world.brokenVersion);
      await project.apply(stage);
      world.brokenVersion = undefined;
    },
  },
  'rename with a move': {
    weight: 1,
    run({ project, resource, say }) {
      const old = resource.address;
      say(`${old} to ${resource.address = project.newAddress()}`);
      for (const stage of project.stages) project.move(stage, old, resource.address);
    },
  },
  'rename without a move': {
    weight: 3,
    isRisky: withNames,
    isPossible: (scene) => !(scene.setup.isOrdinary && awaitsAdoption(scene)),
    run({ project, setup, resource, say }) {
      const old = resource.address;
      resource.address = project.newAddress();
      if (project.dice.oneIn(2)) resource.alias = project.dice.pick(aliasesOf(setup));
      project.log.count(`${resource.alias} provider block`);
      say(`${old} to ${resource.address}, with the ${resource.alias} provider block`);
    },
  },
  'rename without a move, edit, and apply': {
    weight: 3,
    isRisky: withNames,
    isPossible: (scene) => !awaitsAdoption(scene),
    async run(scene) {
      const { project, stage, say } = scene;
      say(stage.name);
      const edits = ['edit', 'edit the code', 'add or remove a variable that changes nothing'].filter(() => project.dice.oneIn(2));
      for (const name of ['rename without a move', ...edits, 'apply']) {
        if (STEPS[name].isPossible?.(scene) !== false) await STEPS[name].run({ ...scene, say: (detail) => project.log.step(name, detail) });
      }
    },
  },
  'ignore_changes': {
    weight: 3,
    isPossible: (scene) => (hasOwnType(scene.setup) || scene.setup.kind === 'object') && !awaitsAdoption(scene),
    run({ project, resource, say }) {
      resource.ignored = project.dice.pick<Declared['ignored']>([[], ['zone'], ['zone'], ['size'], 'all']);
      say(`${resource.address} ${JSON.stringify(resource.ignored)}`);
    },
  },
  'add': { weight: 1, isPossible: hasRoom, run: ({ project, say }) => say(JSON.stringify(project.declare())) },
  'add an equal resource': {
    weight: 2,
    isPossible: (scene) => hasRoom(scene) && !withNames(scene.setup),
    run({ project, resource, say }) {
      const copy = project.declare();
      Object.assign(copy.values, resource.values);
      say(JSON.stringify(copy));
    },
  },
  'add for an object that exists': {
    weight: 3,
    isPossible: (scene) => hasRoom(scene) && scene.setup.api.adopts === true,
    run({ project, stage, say }) {
      const { address, values } = project.declare();
      say(`${address} for ${project.world.put(stage.name, { ...values, size: project.dice.pick(['small', 'large']) }, stage.name)}`);
    },
  },
  'add two for one object that exists, and apply': {
    weight: 2,
    isRisky: always,
    isPossible: (scene) => hasRoom(scene) && scene.setup.api.adopts === true,
    run({ project, stage, say }) {
      const [first, second] = [project.declare(), project.declare()];
      Object.assign(second.values, first.values);
      say(`${first.address} and ${second.address} for ${project.world.put(stage.name, first.values, stage.name)}`);
      return project.apply(stage);
    },
  },
  'add over somebody else\'s object': {
    weight: 3,
    isRisky: always,
    isPossible: (scene) => hasRoom(scene) && protectsOthers(scene.setup),
    run({ project, stage, say }) {
      const { address, values } = project.declare();
      say(`${address} over ${project.world.put(stage.name, { ...values, size: 'medium' }, STRANGER)}`);
    },
  },
  'remove': {
    weight: 2,
    isPossible: (scene) => scene.project.app.resources.length > 1 && !(scene.setup.isOrdinary && awaitsAdoption(scene)),
    run({ project: { app: { resources } }, resource, say }) {
      say(resource.address);
      resources.splice(resources.indexOf(resource), 1);
    },
  },
  'import': {
    weight: 2,
    isRisky: withRewrites,
    isPossible: (scene) => hasRoom(scene) && !['map', 'file'].includes(scene.setup.kind) && !scene.setup.api.countsByZone
      && !mayReuseIdInState(scene),
    async run({ project, setup, stage, say }) {
      const resource = project.declare();
      const size = setup.api.lacks === 'update' ? 'small' : project.dice.pick(['small', 'large']);
      const location = project.world.put(stage.name, { ...resource.values, size }, stage.name);
      project.world.objects.get(location)!.isKnown = true;
      say(`${location}, which is ${size}, as ${JSON.stringify(resource)}`);
      await project.import(stage, resource, location);
      if (setup.isOrdinary) await project.apply(stage);
    },
  },
  'drift': {
    weight: 5,
    isRisky: withRewrites,
    isPossible: (scene) => driftingKeys(scene.setup.api).length > 0 && scene.project.world.objects.has(objectOf(scene)),
    run(scene) {
      const { project: { dice, world }, setup, say } = scene;
      const { values } = world.objects.get(objectOf(scene))!;
      const key = dice.pick(driftingKeys(setup.api));
      Object.assign(values, world.stored({ ...values, [key]: flipped(values, key) }));
      say(`${objectOf(scene)} ${key} = ${JSON.stringify(values[key])}`);
    },
  },
  'delete outside Terraform': {
    weight: 1,
    isPossible: (scene) => scene.project.world.objects.has(objectOf(scene)) && !awaitsAdoption(scene),
    run(scene) {
      scene.say(objectOf(scene));
      scene.project.world.objects.delete(objectOf(scene));
    },
  },
};
