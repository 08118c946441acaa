import { rmSync } from 'node:fs';
import type { Project, RunOptions, Stage } from './project';
import { Declared } from './synth';
import { Instance, Terraform } from './terraform';
import { RealObject, STRANGER } from './world';

/*
 * A provider may refuse to go on, but only where going on could do harm. These are those cases, as the model sees them, each with what
 * the manual tells the user to do. A refusal without an obstacle breaks an invariant, and so does one that outlasts the way on.
 */

export interface Obstacle {
  readonly wayOn: string;
  readonly subject: string;
  /** How the user runs the next command. */
  readonly options?: RunOptions;
  take?(): unknown;
}

/** A command that has failed, although nothing was made to fail. */
export interface Refusal {
  readonly project: Project;
  readonly stage: Stage;
  readonly terraform: Terraform;
  readonly isDestroy: boolean;
}

export function obstaclesOf(refusal: Refusal): Obstacle[] {
  const { project: { app }, stage: { state } } = refusal;
  return [
    ...obstaclesOfKills(refusal),
    ...state.flatMap((instance) => obstacleOfInstance(refusal, instance) ?? []),
    ...refusal.isDestroy ? [] : app.resources.flatMap((resource) => obstacleOfResource(refusal, resource) ?? []),
  ];
}

function obstaclesOfKills({ project, stage, terraform, isDestroy }: Refusal): Obstacle[] {
  const other = project.stages.find((each) => each !== stage) as Stage;
  const isShared = project.setup.backend === 'remote states on two ports';
  if (other.wasKilled && isShared) {
    return [{ wayOn: 'apply the killed stage first', subject: other.name, take: () => project.apply(other) }];
  }
  if (stage.wasKilled && isDestroy) return [{ wayOn: 'apply before the destroy', subject: stage.name, take: () => project.apply(stage) }];
  const records = terraform.errors.flatMap(({ detail }) => detail.match(/(?<=^ +)\/.*\/creates\/.+\/.+$/gm) ?? []);
  const take = (): void => {
    for (const location of stage.lost) {
      if (!stage.state.some(({ describes }) => describes === location) && project.world.objects.get(location)?.owner === stage.name) {
        project.world.objects.delete(location);
      }
    }
    for (const path of records) rmSync(path, { force: true });
  };
  const mayHaveRecords = stage.wasKilled || stage.hasLastingRecord || (isShared && other.hasLastingRecord);
  return mayHaveRecords && records.length > 0 ? [{ wayOn: 'delete by hand, and dismiss the record', subject: stage.name, take }] : [];
}

function obstacleOfInstance({ project, stage, terraform, isDestroy }: Refusal, instance: Instance): Obstacle | undefined {
  const { address: subject, describes = '' } = instance;
  const { app: { resources }, world } = project;
  const isOrphan = !resources.some(({ address }) => address === subject);
  const object = world.objects.get(describes);
  const forget = (): void => project.forget(stage, subject);
  // State has only the ID, and so no code to delete it with.
  if (instance.isJustImported && project.setup.kind === 'object') {
    if (isDestroy || isOrphan || instance.deposed || !object) return { wayOn: 'remove an import from state', subject, take: forget };
    const { values } = resources.find(({ address }) => address === subject) as Declared;
    if (project.setup.api.lacks === 'update' && values.size !== object.values.size) {
      return { wayOn: 'write the value that the import has', subject, take: () => values.size = object.values.size };
    }
    if (isReplaced(terraform, subject)) return { wayOn: 'apply an import before it is replaced', subject, options: { replace: undefined } };
  }
  // The provider could not tell that two instances were one object until it had deleted one of them.
  const wasDeleted = world.run.effects.some(({ event, location, instance: other }) =>
    event === 'delete' && location === describes && other.address !== subject);
  if (wasDeleted && !object) return { wayOn: 'apply again to create what was deleted', subject };
  if (instance.isUnseen && !object) return { wayOn: 'remove from state what was never made', subject, take: forget };
  const isShared = stage.state.some((other) => other !== instance && other.describes === describes);
  if (instance.deposed && isShared && !isDestroy) return { wayOn: 'remove both instances from state', subject, take: forget };
  if (!isOrphan || isDestroy) return undefined;
  const heir = resources.find((resource) => project.locationFor(stage, resource) === describes);
  if (heir && !stage.state.some(({ address }) => address === heir.address) && heir.alias === instance.alias) {
    return { wayOn: 'add a moved block', subject, take: () => project.move(stage, subject, heir.address) };
  }
  if (heir) return { wayOn: 'remove the old name from state', subject, take: forget };
  // Two regions or zones can each have an object with this ID and name, and reads may not tell the two apart.
  const isAlike = (other: RealObject): boolean =>
    other !== object && other.owner === stage.name && other.id === object?.id && other.values.name === object.values.name;
  const selectors = terraform.errors.flatMap(({ detail }) => /STATEFUL_USE_CURRENT_CODE='(.+?)'/.exec(detail)?.[1] ?? []);
  if (![...world.objects.values()].some(isAlike) || selectors.length === 0) return undefined;
  return { wayOn: 'say that they are two objects', subject, options: { environment: { STATEFUL_USE_CURRENT_CODE: selectors.join() } } };
}

function obstacleOfResource({ project, stage, terraform }: Refusal, resource: Declared): Obstacle | undefined {
  const { address: subject } = resource;
  const { world } = project;
  const location = project.locationFor(stage, resource) ?? '';
  const object = world.objects.get(location);
  const holders = stage.state.filter(({ describes }) => describes === location);
  if (object?.owner === STRANGER) return { wayOn: 'choose another name', subject, take: () => resource.values.name = project.newName() };
  const { resources } = project.app;
  const hasTwin = location !== '' && resources.some((other) => other !== resource && project.locationFor(stage, other) === location);
  if (hasTwin && !holders.some(({ address }) => address === subject)) {
    return { wayOn: 'give one of the two another name', subject, take: () => resource.values.name = project.newName() };
  }
  // The server has refused the create, because another instance still had the name, and that instance has since been deleted.
  const wasFreed = world.run.effects.some((effect) => effect.event === 'delete' && effect.location === location);
  if (wasFreed && !object && project.setup.api.refusesDuplicates) return { wayOn: 'apply again now that the name is free', subject };
  if (object && holders.length === 0) {
    return { wayOn: 'remove a stray object by hand', subject, take: () => world.objects.delete(location) };
  }
  if (resource.createFirst && isReplaced(terraform, subject) && holders.some(({ address }) => address === subject)) {
    return { wayOn: 'turn off create_before_destroy', subject, take: () => resource.createFirst = false };
  }
  // An update that leaves the object as it was cannot be told from one that the server has ignored.
  const own = world.objects.get(stage.state.find(({ address, deposed }) => address === subject && !deposed)?.describes ?? '');
  if (own && own.values.size !== resource.values.size && own.values.size === world.stored(resource.values).size) {
    return { wayOn: 'write the value as read gives it', subject, take: () => resource.values.size = own.values.size };
  }
  return undefined;
}

function isReplaced({ changes }: Terraform, subject: string): boolean {
  return changes.some(({ action, address }) => action === 'replace' && address === subject);
}
