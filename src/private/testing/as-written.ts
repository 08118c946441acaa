import { TerraformStack, Testing } from 'cdktf';
import { ClassicResource, HELPER } from '../map-string/resource';
import { withoutWiringReferences } from './references';
import { Block, blocksAt, isBlock } from '../synthesized';
import { unescapeTemplate } from '../template';
import { WIRING_TYPE } from '../../../provider/settings/wiring';

/** The user's text goes into these arguments without escaping, as in any other resource. */
const META_ARGUMENTS = ['connection', 'count', 'depends_on', 'for_each', 'lifecycle', 'provider', 'provisioner'];

/** The stack's JSON without what this library adds for Terraform's sake: supporting resources, references to them, and escapes. */
export function stackAsWritten(stack: TerraformStack, runValidations = false): Block {
  const json = JSON.parse(Testing.synth(stack, runValidations)) as Block;
  for (const construct of stack.node.findAll()) if (construct instanceof ClassicResource) removeWiring(json, construct);
  for (const sources of blocksAt(json, 'data')) delete sources[WIRING_TYPE];
  for (const types of ['resource', 'data'].flatMap((kind) => blocksAt(json, kind))) dropEmpty(types);

  const written = JSON.parse(withoutWiringReferences(JSON.stringify(json), stack)) as Block;
  for (const block of [...ownBlocks(written), ...blocksAt(written, 'provider', 'stateful', '*')]) {
    for (const name of Object.keys(block)) if (!META_ARGUMENTS.includes(name)) block[name] = unescaped(block[name]);
  }
  return written;
}

/** The blocks that this library's constructs wrote. */
export function ownBlocks(json: Block): Block[] {
  const ofKind = (kind: string): Block[] => Object.keys(json[kind] ?? {}).filter((type) => type.startsWith('stateful_'))
    .flatMap((type) => blocksAt(json, kind, type, '*', ...kind === 'action' ? ['config'] : []));
  return ['resource', 'data', 'ephemeral', 'action'].flatMap(ofKind);
}

export function dropEmpty(block: Block): Block {
  for (const [key, value] of Object.entries(block)) if (isBlock(value) && Object.keys(value).length === 0) delete block[key];
  return block;
}

function unescaped(value: unknown): unknown {
  if (typeof value === 'string') return unescapeTemplate(value);
  if (Array.isArray(value)) return value.map(unescaped);
  return isBlock(value) ? Object.fromEntries(Object.entries(value).map(([key, item]) => [unescapeTemplate(key), unescaped(item)])) : value;
}

function removeWiring(json: Block, resource: ClassicResource): void {
  const { terraformResourceType, friendlyUniqueId: name, companionTypes, reads, settings } = resource;
  for (const blocks of companionTypes.flatMap((type) => blocksAt(json, 'resource', type))) delete blocks[name];
  for (const blocks of blocksAt(json, 'data', 'external')) reads.forEach((read) => delete blocks[read.friendlyUniqueId]);
  const ofWiring = blocksAt(resource.toTerraform(), 'moved', '*').filter(({ to }) => !String(to).includes(`${terraformResourceType}.`));
  const moves = blocksAt(json, 'moved', '*').filter(({ to }) => !ofWiring.some((move) => move.to === to));
  json.moved = moves.length > 0 ? moves : undefined;

  for (const block of blocksAt(json, 'resource', terraformResourceType, name)) {
    const provisioners = blocksAt(block, 'provisioner', '*')
      .filter((provisioner) => String(blocksAt(provisioner, 'local-exec')[0]?.interpreter) !== HELPER);
    block.provisioner = provisioners.length > 0 ? provisioners : undefined;
    if (settings.on_read) Object.assign(block, { real: undefined, gone: undefined });
  }
}
