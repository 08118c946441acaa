import { TerraformElement, TerraformOutput, TerraformResource, TerraformStack } from 'cdktf';
import { ClassicResource } from '../map-string/resource';

/*
 * A reference to a map or string points at its `null_resource`. Until the app is synthesized, a reference from another stack is
 * that same text. Afterwards it goes through an output, which CDKTF names after the text. State holds the names of those outputs,
 * so they change only in what tests see.
 */

/** A `null_resource`, or an attribute in its `triggers`, as `instances.ts` refers to one. */
const TRIGGER_REFERENCE = /\bnull_resource\.([\w-]+)(?:( : key => instance)?\.triggers\b)?/g;

/** What CDKTF's construct IDs for a cross-stack reference start with. The reference, or the path of its stack, follows. */
const OUTPUT = 'cross-stack-output-';
const REMOTE_STATE = 'cross-stack-reference-input-';

/** Makes each reference in the JSON text of `stack` name the map or string, and not its `null_resource`. */
export function withoutWiringReferences(json: string, stack: TerraformStack): string {
  const others = stack.node.root.node.findAll().filter(TerraformStack.isStack).filter((other) => other !== stack);
  const names = new Map(outputNames(stack));
  const types = new Map<string, string | undefined>();
  for (const other of others) {
    // The text does not say which stack it means, so it is left as it is where they disagree.
    for (const [name, type] of ownerTypes(other)) types.set(name, types.has(name) && types.get(name) !== type ? undefined : type);
    const state = stack.node.tryFindChild(`${REMOTE_STATE}${other.node.path.replaceAll('/', '--')}`);
    if (!(state instanceof TerraformElement)) continue;
    const outputs = `${state.friendlyUniqueId}.outputs.`;
    for (const [real, shown] of outputNames(other)) names.set(outputs + real, outputs + shown);
  }
  return pointAtOwners(json, new Map([...types, ...ownerTypes(stack)]))
    .replace(/(?:[\w-]+\.outputs\.)?[\w-]+/g, (name) => names.get(name) ?? name);
}

/** For the name of each `null_resource`, the type of the map or string that it supports, if any. */
function ownerTypes(stack: TerraformStack): Map<string, string | undefined> {
  const resources = stack.node.findAll().filter(TerraformResource.isTerraformResource);
  return new Map<string, string | undefined>([
    ...resources.filter((resource) => resource.terraformResourceType === 'null_resource')
      .map((resource) => [resource.friendlyUniqueId, undefined] as const),
    ...resources.filter((resource) => resource instanceof ClassicResource && resource.companionTypes.length > 0)
      .map((resource) => [resource.friendlyUniqueId, resource.terraformResourceType] as const),
  ]);
}

function pointAtOwners(text: string, types: ReadonlyMap<string, string | undefined>): string {
  return text.replace(TRIGGER_REFERENCE, (reference, name: string, instances: string | undefined) =>
    (types.get(name) ? `${types.get(name)}.${name}${instances ?? ''}` : reference));
}

/** The real name and the name to show, for each output that exports a reference to a map or string. */
function outputNames(stack: TerraformStack): [string, string][] {
  const types = ownerTypes(stack);
  return stack.node.children.flatMap((child): [string, string][] => {
    if (!(child instanceof TerraformOutput) || !child.node.id.startsWith(OUTPUT)) return [];
    const shown = pointAtOwners(child.node.id, types);
    return shown === child.node.id ? [] : [[child.friendlyUniqueId, shown.replace(/[^\w-]/g, '')]];
  });
}
