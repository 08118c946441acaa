import { demand } from './log';
import { Api, Key, KEYS, replacingKeys } from './setup';
import { Declared } from './synth';
import { Change, Instance } from './terraform';
import { World } from './world';

/* The rules, in terms of the world and of what the user wrote. None of them looks into the provider's record of an object. */

export const RULES = {
  others: 'Nobody else\'s object changes',
  described: 'Nothing is deleted or updated that state did not describe',
  tracked: 'No known ID is lost',
  desired: 'After an exit of 0, every object in state exists and is as desired',
  empty: 'The plan after a success is empty',
  ignored: 'An update keeps what `ignore_changes` lists',
  needed: 'An object is replaced only when that is needed',
  refusal: 'A command fails only for a fault or a real obstacle',
  wayOn: 'The way on from a refusal works',
};

/** For every command, whether it has succeeded, failed or been killed. */
export function checkEffects({ run: { effects, stage } }: World): void {
  for (const { event, location, described, instance, before } of effects) {
    demand(!before || before.owner === stage, RULES.others, () =>
      `the ${event} of ${instance.address} in ${stage} reached ${location}, which belongs to ${before?.owner}`);
    demand(event === 'create' || location === described, RULES.described, () =>
      `${instance.address} describes ${described}, but its ${event} reached ${location}`);
  }
}

export function checkTracked(world: World, stage: string, state: readonly Instance[], lost: ReadonlySet<string>): void {
  for (const [location, { owner, isKnown }] of world.objects) {
    const isTracked = owner !== stage || !isKnown || lost.has(location) || state.some(({ describes }) => describes === location);
    demand(isTracked, RULES.tracked, () => `${location} exists, but state lacks it`);
  }
}

/** For state that has just been refreshed. */
export function checkIds(world: World, api: Api, state: readonly Instance[]): void {
  for (const { address, attributes, describes = '' } of api.id === 'none' ? [] : state) {
    const object = world.objects.get(describes);
    demand(!object?.isKnown || world.terraformId(object) === attributes.id, RULES.tracked, () =>
      `${address} has the ID ${String(attributes.id)}, but its object is ${describes}`);
  }
}

export function checkDesired(
  world: World, api: Api, resources: readonly Declared[], state: readonly Instance[], placeOf: (resource: Declared) => string,
): void {
  demand(state.length === resources.length, RULES.desired, () => `state has ${state.map(({ address }) => address).join()}`);
  for (const resource of resources) {
    const { address } = resource;
    // If the read in state fails and the configuration has other code, the plan goes on without a refresh.
    if (world.run.unread.has(address) && !world.run.effects.some(({ instance }) => instance.address === address)) continue;
    const { describes = '', key: instanceKey } = state.find((instance) => instance.address === address) as Instance;
    const object = world.objects.get(describes);
    demand(object?.place === placeOf(resource), RULES.desired, () => `${address} has no object in ${placeOf(resource)}`);
    demand(object.owner === world.run.stage, RULES.others, () => `${address} has taken ${describes}, which belongs to ${object.owner}`);
    const twin = state.find((other) => other.address !== address && other.describes === describes);
    demand(!twin, RULES.desired, () => `${address} and ${twin?.address} both have ${describes}`);
    // A failed or killed create of another instance has overwritten it. That is drift, which without an update is only reported.
    if (api.lacks === 'update' && object.writer !== undefined && object.writer !== instanceKey && !world.run.creates.has(address)) continue;
    const values = world.stored(resource.values);
    for (const key of heldTo(resource, KEYS)) {
      demand(object.values[key] === values[key], RULES.desired, () =>
        `the ${key} of ${address} is ${object.values[key]}, not ${values[key]}`);
    }
  }
}

export function checkIgnored(world: World, resources: readonly Declared[]): void {
  for (const { isForNew, event, instance: { address, describes = '' }, before } of world.run.effects) {
    const resource = resources.find((declared) => declared.address === address);
    const after = world.objects.get(describes);
    if (isForNew || event !== 'update' || !resource || !before?.isKnown || !after || resource.ignored === 'all') continue;
    for (const key of resource.ignored) {
      demand(after.values[key] === before.values[key], RULES.ignored, () => `the ${key} of ${address} was ${before.values[key]}`);
    }
  }
}

/** On a server that rewrites values, an object that was not read after its last write has learned nothing, and takes one update. */
export function checkEmpty(world: World, api: Api, changes: readonly Change[]): void {
  const left = changes.filter(({ action, prior }) =>
    !(api.spell && action === 'update' && !world.objects.get(prior?.describes ?? '')?.isReadBack));
  demand(left.length === 0, RULES.empty, () => left.map(({ action, address }) => `it would ${action} ${address}`).join(', '));
}

/** `forced` is the address given to `-replace`. */
export function checkReplacements(
  world: World, api: Api, resources: readonly Declared[], changes: readonly Change[], forced?: string,
): void {
  for (const { action, address, prior } of changes) {
    if (action !== 'replace' || prior?.tainted || address === forced) continue;
    const resource = resources.find((declared) => declared.address === address) as Declared;
    const real = world.objects.get(prior?.describes ?? '')?.values;
    const isNeeded = heldTo(resource, replacingKeys(api))
      .some((key) => real?.[key] !== resource.values[key] || (key === 'size' && resource.sizeIsUnknown));
    demand(isNeeded, RULES.needed, () => `${address} would be replaced, though it is ${JSON.stringify(real)}`);
  }
}

function heldTo({ ignored }: Declared, keys: readonly Key[]): Key[] {
  return ignored === 'all' ? [] : keys.filter((key) => !ignored.includes(key));
}
