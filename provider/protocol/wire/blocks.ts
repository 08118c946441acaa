import { mapValues } from '../../core/json';
import { isAttributes } from '../convert';
import { Nested, Schema } from '../schema';
import { Attributes, Value } from '../value';

/* Terraform writes "no blocks" of a list or set as an empty one, and refuses null. Above the wire it is null, like all that is not set. */

type Body = Pick<Schema, 'attributes'>;

export function withEmptyBlockLists(object: Attributes, body: Body): Attributes {
  return mapBlockLists(object, body, (blocks) => blocks ?? []);
}

export function withNullBlockLists(object: Attributes, body: Body): Attributes {
  return mapBlockLists(object, body, (blocks) => (Array.isArray(blocks) && blocks.length === 0 ? null : blocks));
}

function mapBlockLists(object: Attributes, { attributes }: Body, change: (blocks: Value) => Value): Attributes {
  return mapValues(attributes, ({ isBlock, type }, name) => {
    const value = Object.hasOwn(object, name) ? object[name] ?? null : null;
    if (!isBlock) return value;
    const within = (block: Value): Value => (isAttributes(block) ? mapBlockLists(block, type as Nested, change) : block);
    return (type as Nested).nesting === 'single' ? within(value) : change(Array.isArray(value) ? value.map(within) : value);
  });
}

/**
 * Whether a plan has other blocks than its configuration, as when it keeps those that the server chose. Terraform accepts that only with
 * the flag that SDKv2 sets for the same purpose.
 */
export function hasOtherBlocks(planned: Value, config: Value, { attributes }: Body): boolean {
  if (!isAttributes(planned) || !isAttributes(config)) return false;
  return Object.entries(attributes).some(([name, { isBlock, type }]) => {
    if (!isBlock) return false;
    const [ours, theirs] = [planned, config].map((object): Value[] => [object[name] ?? []].flat());
    return ours.length !== theirs.length || ours.some((block, index) => hasOtherBlocks(block, theirs[index], type as Nested));
  });
}
