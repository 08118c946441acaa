import { demand } from './log';
import { Api, Key, KEYS } from './setup';
import { Declared } from './synth';
import { Instance, Plan, Walk } from './terraform';
import { World } from './world';

/* The rules, in terms of the world and of what the user wrote. None of them looks into the engine's record of an object. */

export const RULES = {
  described: 'Nothing is deleted or updated that state did not describe',
  tracked: 'No known ID is lost',
  desired: 'A success leaves the real object as desired',
  empty: 'The plan after a success is empty',
  needed: 'An object is replaced only when that is needed',
  failure: 'A run fails only when a command has failed',
};

export function checkEffects({ effects }: World): void {
  for (const { event, location, described, instance } of effects) {
    demand(event === 'create' || location === described, RULES.described, () =>
      `${instance.address} describes ${described}, but its ${event} reached ${location}`);
  }
}

export function checkTracked(world: World, place: string, state: readonly Instance[]): void {
  for (const [location, object] of world.objects) {
    const isTracked = object.place !== place || !object.isKnown || state.some(({ describes }) => describes === location);
    demand(isTracked, RULES.tracked, () => `${location} exists, but has left state`);
  }
}

/** For state that has just been refreshed. */
export function checkIds(world: World, api: Api, state: readonly Instance[]): void {
  for (const { address, attributes, describes = '' } of api.id === 'none' ? [] : state) {
    const object = world.objects.get(describes);
    demand(!object?.isKnown || object.id === attributes.id, RULES.tracked, () =>
      `${address} has the ID ${String(attributes.id)}, but its object is ${describes}`);
  }
}

export function checkDesired(world: World, place: string, resources: readonly Declared[], state: readonly Instance[]): void {
  demand(state.length === resources.length, RULES.desired, () => `state has ${state.map(({ address }) => address).join()}`);
  for (const resource of resources) {
    const { address, values } = resource;
    const object = world.objects.get(state.find((instance) => instance.address === address)?.describes ?? '');
    demand(object?.place === place, RULES.desired, () => `${address} has no object in ${place}`);
    for (const key of heldTo(resource, KEYS)) {
      demand(object.values[key] === values[key], RULES.desired, () =>
        `the ${key} of ${address} is ${object.values[key]}, not ${values[key]}`);
    }
  }
}

/** On a server that rewrites values, an object that was not read after its last write has learned nothing, and takes one update. */
export function checkEmpty(world: World, api: Api, plan: Plan | undefined): void {
  const changes = plan?.changes.filter(({ action, prior }) =>
    !(api.spells && action === 'update' && !world.objects.get(prior?.describes ?? '')?.isReadBack));
  demand(changes?.length === 0, RULES.empty, () =>
    changes?.map(({ action, address }) => `it would ${action} ${address}`).join(', ') ?? 'it has failed');
}

/** `forced` is the address given to `-replace`. */
export function checkReplacements(world: World, api: Api, resources: readonly Declared[], { changes }: Plan, forced?: string): void {
  for (const { action, address, prior } of changes) {
    if (action !== 'replace' || prior?.tainted || address === forced) continue;
    const resource = resources.find((declared) => declared.address === address) as Declared;
    const real = world.objects.get(prior?.describes ?? '')?.values;
    demand(heldTo(resource, api.replaceOn).some((key) => real?.[key] !== resource.values[key]), RULES.needed, () =>
      `${address} would be replaced, though it is ${JSON.stringify(real)}`);
  }
}

export function checkErrors(world: World, { errors }: Walk): void {
  demand(errors.length === 0 || world.hasFailed, RULES.failure, () => errors[0].message);
}

function heldTo({ ignored }: Declared, keys: readonly Key[]): Key[] {
  return ignored === 'all' ? [] : keys.filter((key) => !ignored.includes(key));
}
