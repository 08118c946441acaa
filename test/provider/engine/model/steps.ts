import { Project, RunOptions, Workspace } from './project';
import { driftingKeys, flipped, KEYS, Values } from './setup';
import { Declared } from './synth';

/** What a step works on. Steps that need no workspace, or no resource, ignore it. */
export interface Scene {
  readonly project: Project;
  readonly workspace: Workspace;
  readonly other: Workspace;
  readonly resource: Declared;
  /** Says what the step does, before it is done. */
  say(detail: string): void;
}

export interface Step {
  readonly weight: number;
  /** A step is left out only where the contract promises nothing, or where it has nothing to work on. */
  isPossible?(scene: Scene): boolean;
  run(scene: Scene): unknown;
}

const MOST_RESOURCES = 3;

function objectOf({ workspace, resource }: Scene): string {
  return workspace.state.find(({ address, deposed }) => address === resource.address && !deposed)?.describes ?? '';
}

/** An object that was imported by its ID alone is found through the configuration, until an apply has recorded that. */
function awaitsAdoption({ project: { setup, workspaces }, resource }: Scene): boolean {
  return setup.type === 'object'
    && workspaces.some(({ state }) => state.some(({ address, isJustImported }) => address === resource.address && isJustImported));
}

function command(name: 'apply' | 'destroy' | 'refresh', weight: number, optionsFor: (scene: Scene) => RunOptions = () => ({})): Step {
  return {
    weight,
    run(scene) {
      const options = { isFlaky: scene.project.dice.oneIn(2), ...optionsFor(scene) };
      scene.say([scene.workspace.name, options.replace].filter(Boolean).join(' '));
      return scene.project[name](scene.workspace, options);
    },
  };
}

/** To add a kind of event to the histories, add a row. */
export const STEPS: Record<string, Step> = {
  'apply': command('apply', 12),
  'apply with -replace': command('apply', 2, ({ resource }) => ({ replace: resource.address })),
  'apply a saved plan after another synth': {
    ...command('apply', 2, ({ other }) => ({ synthFor: other })),
    // A type's create is in the synth's output, and not in the plan.
    isPossible: ({ project }) => project.setup.type === 'object',
  },
  'apply, be killed, and apply again': {
    weight: 3,
    async run(scene) {
      const { project, workspace, resource, say } = scene;
      say(workspace.name);
      await project.apply(workspace, { isKilled: true });
      // In plain HCL, an edited value makes it another resource.
      if (project.setup.language === 'CDKTF' && project.dice.oneIn(2)) resource.values.size = flipped(resource.values, 'size');
      await project.apply(workspace);
      project.world.lost.clear();
    },
  },
  'add for an object that exists': {
    weight: 3,
    isPossible: ({ project }) => project.setup.api.adopts === true && project.app.resources.length < MOST_RESOURCES,
    run({ project, workspace, say }) {
      const { values } = project.declare();
      say(project.world.put(workspace.name, { ...values, size: project.dice.pick(['small', 'large']) }, false));
    },
  },
  'destroy': command('destroy', 1),
  'destroy after a synth for the other workspace': command('destroy', 2, ({ other }) => ({ synthFor: other })),
  'refresh after a synth for the other workspace': command('refresh', 1, ({ other }) => ({ synthFor: other })),
  'edit': {
    weight: 10,
    run(scene) {
      const { project: { dice }, resource, say } = scene;
      const key = awaitsAdoption(scene) ? 'size' : dice.pick([...KEYS, 'size'] as const);
      resource.values[key] = flipped(resource.values, key);
      resource.sizeIsUnknown ||= key === 'size' && dice.oneIn(3);
      if (resource.sizeIsUnknown) scene.project.log.count('unknown value');
      say(`${resource.address} ${key} = ${resource.values[key]}${resource.sizeIsUnknown ? ', with an unknown size' : ''}`);
    },
  },
  'edit the code': {
    weight: 1,
    // Two addresses with different code are different objects, so new code and a rename never go into one apply.
    isPossible: ({ project: { app, workspaces } }) =>
      workspaces.every(({ state }) => state.every(({ address }) => app.resources.some((resource) => resource.address === address))),
    run({ project: { app, workspaces }, say }) {
      say(`v${++app.codeVersion}`);
      for (const workspace of workspaces) workspace.hasOldCode = workspace.state.length > 0;
    },
  },
  'rename without a move': {
    weight: 5,
    isPossible: ({ project }) => project.workspaces.every(({ hasOldCode }) => !hasOldCode),
    run({ project, resource, say }) {
      const old = resource.address;
      resource.address = project.newAddress();
      say(`${old} to ${resource.address}`);
    },
  },
  'ignore_changes': {
    weight: 4,
    isPossible: (scene) => !awaitsAdoption(scene),
    run({ project, resource, say }) {
      resource.ignored = project.dice.pick<Declared['ignored']>([[], ['zone'], ['zone'], ['size'], 'all']);
      say(`${resource.address} ${JSON.stringify(resource.ignored)}`);
    },
  },
  'add': {
    weight: 1,
    isPossible: ({ project }) => project.app.resources.length < MOST_RESOURCES,
    run: ({ project, say }) => say(JSON.stringify(project.declare())),
  },
  'remove': {
    weight: 1,
    isPossible: ({ project }) => project.app.resources.length > 1,
    run({ project: { app: { resources } }, resource, say }) {
      say(resource.address);
      resources.splice(resources.indexOf(resource), 1);
    },
  },
  'import': {
    weight: 2,
    isPossible: ({ project }) => project.app.resources.length < MOST_RESOURCES,
    run({ project, workspace, say }) {
      const resource = project.declare();
      const values = { ...resource.values, size: project.dice.pick(['small', 'large']) };
      // State that has only an ID has no delete command either, so such an object is ours only once it has been applied.
      const location = project.world.put(workspace.name, values, project.setup.type === 'typed');
      say(`${location}, which is ${values.size}, as ${JSON.stringify(resource)}`);
      return project.import(workspace, resource.address, location);
    },
  },
  'drift': {
    weight: 7,
    isPossible: (scene) => scene.project.world.objects.has(objectOf(scene)),
    run(scene) {
      const { project: { dice, setup, world }, say } = scene;
      const { values } = world.objects.get(objectOf(scene)) as { values: Values };
      const key = dice.pick(driftingKeys(setup.api));
      values[key] = flipped(values, key);
      say(`${objectOf(scene)} ${key} = ${values[key]}`);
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
