import { computed, isToken } from '../values';
import { blockBodyOf } from '../../../provider/schema/blocks';
import { ObjectShape } from '../../../provider/schema/shape';

type Body = Record<string, unknown>;

/** A block cannot be set to an expression, so each token that stands for blocks becomes a `dynamic` block. */
export function withDynamicBlocks(shape: ObjectShape, attributes: Body, depth = 0): Body {
  const result = { ...attributes };
  const dynamic: Body = {};
  for (const { attribute, shape: child } of shape.properties) {
    const [body, value] = [blockBodyOf(child), Object.hasOwn(attributes, attribute) ? attributes[attribute] : undefined];
    if (!body || value === undefined || value === null) continue;
    const within = (block: unknown): Body => withDynamicBlocks(body, block as Body, depth + 1);
    if (!isToken(value)) {
      result[attribute] = Array.isArray(value) ? value.map(within) : within(value);
      continue;
    }
    const iterator = `block${depth}`;
    const content = body.properties.filter(({ readOnly }) => !readOnly)
      .map(({ attribute: name }) => [name, computed(() => `${iterator}.value.${name}`)]);
    const blocks = computed((embed) => `flatten([for blocks in [${embed(value)}] : blocks if blocks != null])`);
    dynamic[attribute] = { for_each: blocks, iterator, content: within(Object.fromEntries(content)) };
    delete result[attribute];
  }
  return Object.keys(dynamic).length > 0 ? { ...result, dynamic } : result;
}

/** Which arguments are blocks, in the form that CDKTF's generated classes give for HCL. */
export function blockMarks({ properties }: ObjectShape): Body {
  return Object.fromEntries(properties.flatMap(({ attribute, shape }) => {
    const body = blockBodyOf(shape);
    return body ? [[attribute, { isBlock: true, value: blockMarks(body) }]] : [];
  }));
}
