import { createHash } from 'node:crypto';
import { TerraformStack, Testing } from 'cdktf';
import { ClassicResource, HELPER } from '../map-string/resource';
import { hideSecrets } from './snapshot-secrets';
import { StackFiles } from '../stack/stack-files';
import { Block, blocksAt, isBlock } from '../synthesized';
import { WIRING_TYPE } from '../../../provider/settings/wiring';

/** A `null_resource`, or an attribute in its `triggers`, as `instances.ts` refers to one. */
const TRIGGER_REFERENCE = /\bnull_resource\.([\w-]+)(?:( : key => instance)?\.triggers\b)?/g;

/** See "Snapshots" in docs/guides/testing-stacks.md. */
export function snapshotOf(stack: TerraformStack): string {
  const json = JSON.parse(Testing.synth(stack)) as Block;
  const constructs = stack.node.findAll();
  const classic = constructs.filter((construct) => construct instanceof ClassicResource);
  const types = constructs.find((construct) => construct instanceof StackFiles)?.definitions;

  delete json.terraform;
  const providers = blocksAt(json, 'provider', 'stateful', '*').filter((provider) => Object.keys(provider).length > 0);
  json.provider = providers.length > 0 ? { stateful: providers } : undefined;
  json.types = JSON.parse(JSON.stringify(types ?? {}));
  for (const resource of classic) removeWiring(json, resource);
  for (const sources of blocksAt(json, 'data')) delete sources[WIRING_TYPE];
  hideSecrets(json, constructs);
  for (const block of ownBlocks(json)) {
    delete block.construct;
    // An expression that asks Terraform whether a token is sensitive.
    if (block.sensitive !== true) delete block.sensitive;
  }
  for (const type of [...blocksAt(json, 'types', '*'), ...blocksAt(json, 'provider', 'stateful', '*', 'types', '*')]) shortenType(type);
  return portable(withoutWiringReferences(JSON.stringify(withoutEmptySections(json), sortKeys, 2), classic));
}

/** The blocks that this library's constructs wrote. */
function ownBlocks(json: Block): Block[] {
  const ofKind = (kind: string): Block[] => Object.keys(json[kind] ?? {}).filter((type) => type.startsWith('stateful_'))
    .flatMap((type) => blocksAt(json, kind, type, '*', ...kind === 'action' ? ['config'] : []));
  return [...['resource', 'data', 'ephemeral', 'action'].flatMap(ofKind), ...blocksAt(json, 'types', '*')];
}

function removeWiring(json: Block, { terraformResourceType, friendlyUniqueId: name, companionTypes, settings }: ClassicResource): void {
  const parts = [...companionTypes.map((type) => ['resource', type]), ...settings.on_read ? [['data', 'external']] : []];
  for (const blocks of parts.flatMap((part) => blocksAt(json, ...part))) delete blocks[name];
  const moves = blocksAt(json, 'moved', '*').filter(({ to }) => !companionTypes.some((type) => to === `${type}.${name}`));
  json.moved = moves.length > 0 ? moves : undefined;

  for (const block of blocksAt(json, 'resource', terraformResourceType, name)) {
    const provisioners = blocksAt(block, 'provisioner', '*')
      .filter((provisioner) => String(blocksAt(provisioner, 'local-exec')[0]?.interpreter) !== HELPER);
    block.provisioner = provisioners.length > 0 ? provisioners : undefined;
    if (settings.on_read) Object.assign(block, { real: undefined, gone: undefined });
  }
}

/** A reference to a map or string points at its `null_resource`, which the snapshot omits. This points it at the map or string. */
function withoutWiringReferences(text: string, classic: readonly ClassicResource[]): string {
  const types = new Map(classic.filter(({ companionTypes }) => companionTypes.length > 0)
    .map((resource) => [resource.friendlyUniqueId, resource.terraformResourceType]));
  return text.replace(TRIGGER_REFERENCE, (reference, name: string, instances: string | undefined) =>
    (types.has(name) ? `${types.get(name)}.${name}${instances ?? ''}` : reference));
}

/** A schema, and the requests that a spec gives, can run to thousands of lines. */
function shortenType(type: Block): void {
  const digestOf = (value: unknown): string =>
    `sha256:${createHash('sha256').update(portable(JSON.stringify(value, sortKeys))).digest('hex').slice(0, 16)}`;
  if (type.schema) type.schema = digestOf(type.schema);
  for (const handler of blocksAt(type, 'handler')) handler.http &&= digestOf(handler.http);
}

function withoutEmptySections(json: Block): Block {
  for (const types of ['resource', 'data'].flatMap((kind) => blocksAt(json, kind))) dropEmpty(types);
  return dropEmpty(json);
}

function dropEmpty(block: Block): Block {
  for (const [key, value] of Object.entries(block)) if (isBlock(value) && Object.keys(value).length === 0) delete block[key];
  return block;
}

function sortKeys(_: string, value: unknown): unknown {
  return isBlock(value) ? Object.fromEntries(Object.entries(value).sort(([left], [right]) => (left < right ? -1 : 1))) : value;
}

/** Replaces the app's directory, which differs between machines, with `<app>`. */
function portable(text: string): string {
  const directory = JSON.stringify(process.cwd()).slice(1, -1).replace(/[^\w/]/g, '\\$&');
  return directory === '/' ? text : text.replace(new RegExp(`(?<![\\w./-])${directory}(?![\\w.-])`, 'g'), '<app>');
}
