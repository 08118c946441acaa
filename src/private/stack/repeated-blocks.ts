import { TerraformResource, TerraformStack } from 'cdktf';
import { Block, blocksAt } from '../synthesized';
import { PROVIDER_NAME } from '../../../provider/install/mirror';
import { RepeatedBlocks } from '../../../provider/settings/manifest';

/** Sees what overrides add too. It resolves no tokens unless the stack writes its own JSON, because that would double the time of synth. */
export function repeatedBlocks(stack: TerraformStack): RepeatedBlocks {
  const ours = stack.node.findAll().filter(TerraformResource.isTerraformResource)
    .filter(({ terraformResourceType }) => terraformResourceType.startsWith(`${PROVIDER_NAME}_`));
  const fragments: unknown[] = stack.toTerraform === TerraformStack.prototype.toTerraform
    ? [...ours.map((resource) => resource.toTerraform() as unknown), stack['rawOverrides']]
    : [stack.toTerraform()];
  const repeated: Record<string, boolean> = {};
  for (const [type, byName] of blocksAt(fragments, '*', 'resource').flatMap(Object.entries<unknown>)) {
    for (const [name, block] of blocksAt(byName).flatMap(Object.entries<unknown>)) {
      const { count, for_each: forEach }: Block = blocksAt(block)[0] ?? {};
      repeated[`${type}.${name}`] ||= (count ?? forEach ?? null) !== null;
    }
  }
  return repeated;
}
