import { IConstruct } from 'constructs';
import { Block, blocksAt, isBlock } from '../synthesized';
import { tokensIn } from '../values';
import { parsePath } from '../../../provider/core/paths';
import { hasSecrets } from '../../../provider/schema/shape';
import { ResourceType } from '../../resource-type';
import { StatefulFile } from '../../stateful-file';
import { StatefulObject } from '../../stateful-object';

/** A fixed text and not a digest, because a short secret could be guessed from its digest. */
const HIDDEN = '(sensitive)';

/** Hides, in a stack's synthesized JSON, each value that is marked as a secret. */
export function hideSecrets(json: Block, constructs: readonly IConstruct[]): void {
  const values = [
    ...['stateful_map', 'stateful_string', 'stateful_object'].flatMap((type) => blocksAt(json, 'resource', type, '*')),
    ...blocksAt(json, 'data', 'stateful_query', '*'),
    ...blocksAt(json, 'variable', '*'),
    ...blocksAt(json, 'output', '*'),
  ];
  for (const block of values.filter(({ sensitive }) => sensitive === true)) {
    hide(block, ['desired', 'real', 'triggers', 'input', 'default', 'value']);
  }
  for (const secrets of blocksAt(json, 'provider', 'stateful', '*', 'secrets')) hide(secrets, Object.keys(secrets));
  for (const construct of constructs) {
    if (construct instanceof ResourceType) hideTyped(json, construct);
    if (construct instanceof StatefulObject) hideOutputs(json, construct);
  }
}

function hideTyped(json: Block, { terraformResourceType: type, _shape: { properties } }: ResourceType): void {
  const secrets = properties.filter(({ writeOnly, shape }) => writeOnly || hasSecrets(shape)).map(({ attribute }) => attribute);
  const places = [['resource', type, '*'], ['data', type, '*'], ['data', `${type}_list`, '*', 'filter']];
  for (const block of places.flatMap((place) => blocksAt(json, ...place))) hide(block, ['write_only', ...secrets]);
}

/** Read returns the keys of `desired` as outputs, so a key in `sensitiveOutputs` is hidden in `desired` too. */
function hideOutputs(json: Block, object: StatefulObject): void {
  const listed = object['args']['bound'].sensitive_outputs;
  const isLiteral = tokensIn(listed).length === 0;
  for (const block of blocksAt(json, 'resource', 'stateful_object', object.friendlyUniqueId)) {
    // What synth wrote may be an expression that quotes parts of `desired`.
    block.sensitive_outputs = isLiteral ? listed : HIDDEN;
    const keys = (listed ?? []).flatMap((text) => [text, String(parsePath(text)?.[0])]);
    if (object instanceof StatefulFile) hideFileContent(block);
    else if (isBlock(block.desired) && isLiteral) hide(block.desired, keys);
    else if (keys.length > 0) hide(block, ['desired']);
  }
}

/** With `content`, the digest is an expression that quotes it. So is the default mode, if the content has a token. */
function hideFileContent({ desired, environment }: Block): void {
  if (!isBlock(desired) || desired.content_base64 === undefined) return;
  hide(desired, ['content_base64', 'sha256']);
  if (!String(desired.mode).startsWith('${')) return;
  hide(desired, ['mode']);
  if (isBlock(environment)) hide(environment, ['FILE_MODE']);
}

function hide(block: Block, keys: readonly string[]): void {
  for (const key of keys) if (Object.hasOwn(block, key) && block[key] !== undefined) block[key] = HIDDEN;
}
