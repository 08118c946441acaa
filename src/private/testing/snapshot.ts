import { createHash } from 'node:crypto';
import { TerraformStack } from 'cdktf';
import { dropEmpty, ownBlocks, stackAsWritten } from './as-written';
import { hideSecrets } from './snapshot-secrets';
import { StackFiles } from '../stack/stack-files';
import { Block, blocksAt, isBlock } from '../synthesized';

/** See "Snapshots" in docs/guides/testing-stacks.md. */
export function snapshotOf(stack: TerraformStack): string {
  const json = stackAsWritten(stack);
  const constructs = stack.node.findAll();
  const types = constructs.find((construct) => construct instanceof StackFiles)?.definitions;

  delete json.terraform;
  const providers = blocksAt(json, 'provider', 'stateful', '*').filter((provider) => Object.keys(provider).length > 0);
  json.provider = providers.length > 0 ? { stateful: providers } : undefined;
  json.types = JSON.parse(JSON.stringify(types ?? {}));
  hideSecrets(json, constructs);
  const typeBlocks = [...blocksAt(json, 'types', '*'), ...blocksAt(json, 'provider', 'stateful', '*', 'types', '*')];
  for (const block of [...ownBlocks(json), ...providers, ...typeBlocks]) {
    delete block.construct;
    // Expressions that ask Terraform whether a token is sensitive.
    if (block.sensitive !== true) delete block.sensitive;
    delete block.sensitive_variables;
  }
  typeBlocks.forEach(shortenType);
  return portable(JSON.stringify(dropEmpty(json), sortKeys, 2));
}

/** A schema, and the requests that a spec gives, can run to thousands of lines. */
function shortenType(type: Block): void {
  const digestOf = (value: unknown): string =>
    `sha256:${createHash('sha256').update(portable(JSON.stringify(value, sortKeys))).digest('hex').slice(0, 16)}`;
  if (type.schema) type.schema = digestOf(type.schema);
  for (const handler of blocksAt(type, 'handler')) handler.http &&= digestOf(handler.http);
}

function sortKeys(_: string, value: unknown): unknown {
  return isBlock(value) ? Object.fromEntries(Object.entries(value).sort(([left], [right]) => (left < right ? -1 : 1))) : value;
}

/** Replaces the app's directory, which differs between machines, with `<app>`. */
function portable(text: string): string {
  const directory = JSON.stringify(process.cwd()).slice(1, -1).replace(/[^\w/]/g, '\\$&');
  return directory === '/' ? text : text.replace(new RegExp(`(?<![\\w./-])${directory}(?![\\w.-])`, 'g'), '<app>');
}
