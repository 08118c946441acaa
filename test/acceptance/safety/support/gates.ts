import { TerraformStack } from 'cdktf';
import { Command, StatefulObject } from 'cdktf-stateful';

/*
 * Terraform runs the create and the delete of a renamed resource in no order. These resources force one from outside the objects' own
 * commands, which could not wait for each other, because a create and a delete of the same object exclude each other.
 */

/** Shell text that waits for a condition. When it gives up, it makes the file `gave-up-NAME` and succeeds. */
export function waitFor(condition: string, name: string, seconds = 60): string {
  return `cd "$STORE"; i=0; until ${condition}; do [ $((i += 1)) -le ${seconds * 4} ] || exec touch gave-up-${name}; sleep 0.25; done`;
}

/** The old resources are deleted only after the new ones have been created. `addresses` are those of this version of the stack. */
export function createFirst(stack: TerraformStack, version: 'old' | 'new', addresses: string[], name = 'created', seconds?: number): void {
  const commands = version === 'old' ? { onDelete: waitFor(`[ -f ${name} ]`, name, seconds) } : { onCreate: `touch ${name}` };
  gate(stack, `${name}-${version}`, commands).addOverride('depends_on', addresses);
}

/** The address that resources depend on, so that the new ones are created only after the old ones have been deleted. */
export const afterDeletes = (version: 'old' | 'new') => `stateful_object.deleted-${version}`;

/** Adds the resource at `afterDeletes(version)`. */
export function deleteFirst(stack: TerraformStack, version: 'old' | 'new'): void {
  gate(stack, `deleted-${version}`, version === 'old' ? { onDelete: 'touch deleted' } : { onCreate: waitFor('[ -f deleted ]', 'deleted') });
}

/** Has the resources inherit `create_before_destroy` from a dependant. */
export function inheritCreateFirst(stack: TerraformStack, addresses: string[]): void {
  stack.addOverride('resource.terraform_data.dependant', { depends_on: addresses, lifecycle: { create_before_destroy: true } });
}

function gate(stack: TerraformStack, id: string, { onCreate = 'true', onDelete = 'true' }): StatefulObject {
  return new StatefulObject(stack, id, { desired: { id }, onCreate: Command.shell(onCreate), onDelete: Command.shell(onDelete) });
}
