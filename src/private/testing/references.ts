import { TerraformDataSource, TerraformElement, TerraformOutput, TerraformResource, TerraformStack } from 'cdktf';
import { ClassicResource } from '../map-string/resource';
import { addressOf } from '../settings';

/*
 * A reference to a map or string points at its `null_resource`, or at its read. Until the app is synthesized, a reference from another
 * stack is that same text. Afterwards it goes through an output, which CDKTF names after the text. State holds the names of those
 * outputs, so they change only in what tests see.
 */

/** A `null_resource` or an `external` data source, or an attribute in its `triggers` or `result`, as `instances.ts` refers to one. */
const WIRING_REFERENCE = /\b((?:null_resource|data\.external)\.[\w-]+)(?:( : key => instance)?\.(?:triggers|result)\b)?/g;

/** What CDKTF's construct IDs for a cross-stack reference start with. The reference, or the path of its stack, follows. */
const OUTPUT = 'cross-stack-output-';
const REMOTE_STATE = 'cross-stack-reference-input-';

/** Makes each reference in the JSON text of `stack` name the map or string, and not one of its supporting resources. */
export function withoutWiringReferences(json: string, stack: TerraformStack): string {
  const others = stack.node.root.node.findAll().filter(TerraformStack.isStack).filter((other) => other !== stack);
  const names = new Map(outputNames(stack));
  const owners = new Map<string, string | undefined>();
  for (const other of others) {
    // The text does not say which stack it means, so it is left as it is where they disagree.
    for (const [part, owner] of ownersIn(other)) owners.set(part, owners.has(part) && owners.get(part) !== owner ? undefined : owner);
    const state = stack.node.tryFindChild(`${REMOTE_STATE}${other.node.path.replaceAll('/', '--')}`);
    if (!(state instanceof TerraformElement)) continue;
    const outputs = `${state.friendlyUniqueId}.outputs.`;
    for (const [real, shown] of outputNames(other)) names.set(outputs + real, outputs + shown);
  }
  return pointAtOwners(json, new Map([...owners, ...ownersIn(stack)]))
    .replace(/(?:[\w-]+\.outputs\.)?[\w-]+/g, (name) => names.get(name) ?? name);
}

/** For the address of each resource and data source, the address of the map or string that it supports, if any. */
function ownersIn(stack: TerraformStack): Map<string, string | undefined> {
  const blocks = stack.node.findAll()
    .filter((construct) => construct instanceof TerraformResource || construct instanceof TerraformDataSource);
  const owners = new Map<string, string | undefined>(blocks.map((block) => [addressOf(block), undefined]));
  for (const resource of blocks.filter((block) => block instanceof ClassicResource)) {
    const companions = resource.companionTypes.map((type) => `${type}.${resource.friendlyUniqueId}`);
    for (const address of [...companions, ...resource.reads.map(addressOf)]) owners.set(address, addressOf(resource));
  }
  return owners;
}

function pointAtOwners(text: string, owners: ReadonlyMap<string, string | undefined>): string {
  return text.replace(WIRING_REFERENCE, (reference, address: string, instances: string | undefined) =>
    (owners.get(address) ? `${owners.get(address)}${instances ?? ''}` : reference));
}

/** The real name and the name to show, for each output that exports a reference to a map or string. */
function outputNames(stack: TerraformStack): [string, string][] {
  const owners = ownersIn(stack);
  return stack.node.children.flatMap((child): [string, string][] => {
    if (!(child instanceof TerraformOutput) || !child.node.id.startsWith(OUTPUT)) return [];
    const shown = pointAtOwners(child.node.id, owners);
    return shown === child.node.id ? [] : [[child.friendlyUniqueId, shown.replace(/[^\w-]/g, '')]];
  });
}
