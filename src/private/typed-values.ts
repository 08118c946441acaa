import { Step } from './outputs';
import { describe, Prop } from './prop';
import { computed, isToken } from './values';
import { ObjectShape, Property, Shape } from '../../provider/contract/schema/shape';

/* Between the schema's property names, which users write, and the attributes of a typed resource. */

/** The attributes for a desired value. Tokens that stand for whole objects are renamed by Terraform. */
export function toAttributes(prop: Prop, shape: ObjectShape, desired: unknown): Record<string, unknown> {
  const settable = shape.properties.filter(({ readOnly }) => !readOnly);
  if (isToken(desired)) {
    return Object.fromEntries(settable.map(({ name, attribute, shape: child }) =>
      [attribute, computed((embed) => convert(child, `try(${embed(desired)}[${embed(name)}], null)`, embed, 'in'))]));
  }
  return Object.fromEntries(prop.entries(desired as Record<string, unknown>).map(([key, value]) => {
    const property = settable.find(({ name }) => name === key);
    if (property) return [property.attribute, toAttribute(prop.at(key), property.shape, value)];
    const isComputed = key === 'id' || shape.properties.some(({ name }) => name === key);
    return prop
      .at(key)
      .refuse(`${isComputed ? 'is read-only' : 'is not in the schema'}. You can set ${settable.map(({ name }) => name).join(', ')}.`);
  }));
}

function toAttribute(prop: Prop, shape: Shape, value: unknown): unknown {
  if (value === null || value === undefined || !isRenamed(shape)) return value;
  if (shape.kind === 'json' || isToken(value)) return computed((embed) => convert(shape, embed(value), embed, 'in'));
  if (shape.kind === 'object') return toAttributes(prop, shape, value);
  const { item } = shape as Shape & { item: Shape };
  if (shape.kind === 'map') {
    return Object.fromEntries(
      prop.entries(value as Record<string, unknown>).map(([key, entry]) => [key, toAttribute(prop.at(key), item, entry)]),
    );
  }
  if (!Array.isArray(value)) prop.refuse(`must be a list, but is ${describe(value)}.`);
  return value.map((entry, index) => toAttribute(prop.at(index), item, entry));
}

/** A token for the output at a path, with the schema's names. */
export function outputAt(prop: Prop, root: ObjectShape, attribute: (name: string) => string, steps: readonly Step[]): unknown {
  if (steps.length === 1 && steps[0] === 'id' && !root.properties.some(({ name }) => name === 'id')) return attribute('id');
  const tokens = new Map(
    root.properties.filter(({ name }) => steps.length === 0 || name === steps[0]).map((it) => [it.name, attribute(it.attribute)]),
  );
  const expression = (embed: Embed): string => {
    let value = `{${root.properties
      .filter(({ name }) => tokens.has(name))
      .map((it) => `${embed(it.attribute)} = ${embed(tokens.get(it.name))}`)
      .join(', ')}}`;
    let shape: Shape | undefined = root;
    for (const step of steps) {
      if (shape?.kind === 'object') {
        const property: Property =
          shape.properties.find(({ name }) => name === step)
          ?? prop.refuse(
            `has no output "${step}" in "${steps.join('.')}". There are ${shape.properties.map(({ name }) => name).join(', ')}.`,
          );
        value = shape === root ? embed(tokens.get(property.name)) : `${value}[${embed(property.attribute)}]`;
        shape = property.shape;
      } else {
        const opener: string | undefined = shape && { json: 'jsondecode', set: 'tolist' }[shape.kind as string];
        value = `${opener ? `${opener}(${value})` : value}[${embed(step)}]`;
        shape = shape && 'item' in shape ? shape.item : undefined;
      }
    }
    return shape ? convert(shape, value, embed, 'out') : value;
  };
  // A wrong path is refused where it is written, and not at synth.
  expression(() => '');
  return computed(expression);
}

type Embed = (value: unknown) => string;

/** An expression that renames a value into attributes, or out of them. */
function convert(shape: Shape, value: string, embed: Embed, direction: 'in' | 'out', depth = 0): string {
  if (!isRenamed(shape)) return value;
  const inner = (child: Shape, expression: string): string => convert(child, expression, embed, direction, depth + 1);
  const [key, item] = [`key${depth}`, `item${depth}`];
  let converted = `${direction === 'in' ? 'jsonencode' : 'jsondecode'}(${value})`;
  if (shape.kind === 'object') {
    const entries = shape.properties.filter(({ readOnly }) => direction === 'out' || !readOnly).map(({ name, attribute, shape: child }) =>
      (direction === 'in'
        ? `${embed(attribute)} = ${inner(child, `try(${item}[${embed(name)}], null)`)}`
        : `${embed(name)} = ${inner(child, `${item}[${embed(attribute)}]`)}`));
    // The loop gives the value a short name.
    converted = `[for ${item} in [${value}] : {${entries.join(', ')}}][0]`;
  } else if ('item' in shape) {
    const element = inner(shape.item, item);
    converted =
      shape.kind === 'map' ? `{for ${key}, ${item} in ${value} : ${key} => ${element}}` : `[for ${item} in ${value} : ${element}]`;
  }
  return `(${value} == null ? null : ${converted})`;
}

function isRenamed(shape: Shape): boolean {
  return 'item' in shape ? isRenamed(shape.item) : shape.kind === 'object' || shape.kind === 'json';
}
