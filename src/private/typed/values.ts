import { describe, Prop } from '../prop';
import { computed, isToken } from '../values';
import { EVERY, formatPath, Step } from '../../../provider/core/paths';
import { formerNames } from '../../../provider/schema/evolution';
import { hasSecrets, isSecret, ObjectShape, Property, Shape } from '../../../provider/schema/shape';

/* Converts between the schema's property names, which users write, and the attribute names of a typed resource. */

/** The attributes for a desired value. Tokens that stand for whole objects are renamed by Terraform. */
export function toAttributes(prop: Prop, shape: ObjectShape, desired: unknown): Record<string, unknown> {
  const settable = shape.properties.filter(({ readOnly }) => !readOnly);
  if (isToken(desired)) {
    return Object.fromEntries(settable.map(({ name, attribute, shape: child }) => [attribute, computed((embed) => {
      const value = convert(child, `try(whole[${embed(name)}], null)`, embed, 'in');
      return `[for whole in [${embed(desired)}] : ${value} if ${onlyKnownKeys(shape, 'whole', embed)}][0]`;
    })]));
  }
  return Object.fromEntries(prop.entries(desired as Record<string, unknown>).map(([key, value]) => {
    const property = settable.find(({ name }) => name === key);
    if (property) return [property.attribute, toAttribute(prop.at(key), property.shape, value)];
    const heir = settable.find((other) => formerNames(other).includes(key));
    if (heir) prop.at(key).refuse(`is now called ${heir.name}. Set only ${heir.name}.`);
    const isComputed = key === 'id' || shape.properties.some(({ name }) => name === key);
    return prop.at(key).refuse(`${isComputed ? 'is read-only' : 'is not a property here'}. You can set ${namesOf(settable)}.`);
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
  const within = steps.length > 1 ? ` in "${formatPath(steps)}"` : '';
  const propertyOf = ({ properties }: ObjectShape, step: Step): Property => properties.find(({ name }) => name === String(step))
    ?? prop.refuse(`has no output "${step === EVERY ? '[*]' : step}"${within}. It has ${namesOf(properties)}.`);
  const start = (property: Property): OutputReference => {
    const token = attribute(property.attribute);
    return { shape: property.shape, secret: isSecret(property.shape), write: (embed) => embed(token) };
  };
  const descend = ({ shape, secret, write }: OutputReference, step: Step): OutputReference => {
    if (shape?.kind === 'object') {
      const { attribute: key, shape: child } = propertyOf(shape, step);
      return { shape: child, secret: secret || isSecret(child), write: (embed) => `${write(embed)}[${embed(key)}]` };
    }
    const item = shape && 'item' in shape ? shape.item : undefined;
    return { shape: item, secret, write: (embed) => `${indexable(shape, write(embed))}[${embed(step)}]` };
  };
  const select = (place: OutputReference, remaining: readonly Step[]): OutputReference['write'] => {
    if (remaining.length === 0) return (embed) => valueAt(place, embed);
    const [step, ...others] = remaining;
    const next = descend(place, step);
    if (step !== EVERY) return select(next, others);
    const item = `each${others.length}`;
    const part = select({ ...next, write: () => item }, others);
    return (embed) => `[for ${item} in ${indexable(place.shape, place.write(embed))} : ${part(embed)}]`;
  };

  if (steps.length === 0) {
    const places = root.properties.map((property) => [property.name, start(property)] as const);
    return computed((embed) => `{${places.map(([name, place]) => `${embed(name)} = ${valueAt(place, embed)}`).join(', ')}}`);
  }
  const [first, ...rest] = steps;
  if (first === 'id' && rest.length === 0 && !root.properties.some(({ name }) => name === 'id')) return attribute('id');
  return computed(select(start(propertyOf(root, first)), rest));
}

type Embed = (value: unknown) => string;

/** A part of a resource. Within a dynamic or JSON value, it has no shape. */
interface OutputReference {
  readonly shape?: Shape;
  readonly secret: boolean;
  readonly write: (embed: Embed) => string;
}

/** A secret is marked again, because the mark is lost on the way to another stack. */
function valueAt({ shape, secret, write }: OutputReference, embed: Embed): string {
  const value = shape ? convert(shape, write(embed), embed, 'out') : write(embed);
  return secret || (shape && hasSecrets(shape)) ? `sensitive(${value})` : value;
}

function indexable(shape: Shape | undefined, value: string): string {
  if (shape?.kind === 'json') return `jsondecode(${value})`;
  return shape?.kind === 'set' ? `tolist(${value})` : value;
}

function namesOf(properties: readonly Property[]): string {
  return properties.map(({ name }) => name).join(', ') || 'none';
}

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
    const check = direction === 'in' ? ` if ${onlyKnownKeys(shape, item, embed)}` : '';
    converted = `[for ${item} in [${value}] : {${entries.join(', ')}}${check}][0]`;
  } else if ('item' in shape) {
    const element = inner(shape.item, item);
    converted =
      shape.kind === 'map' ? `{for ${key}, ${item} in ${value} : ${key} => ${element}}` : `[for ${item} in ${value} : ${element}]`;
  }
  return `(${value} == null ? null : ${converted})`;
}

/**
 * An expression that is true, or fails with the name of a key that renaming would drop. A failed conversion is Terraform's only way to
 * raise an error here.
 */
function onlyKnownKeys({ properties }: ObjectShape, value: string, embed: Embed): string {
  const names = embed(['id', ...properties.map(({ name }) => name)]);
  return `alltrue([for name in keys(${value}) : tobool(contains(${names}, name) ? "true" : "\${name} is not in the schema")])`;
}

function isRenamed(shape: Shape): boolean {
  return 'item' in shape ? isRenamed(shape.item) : shape.kind === 'object' || shape.kind === 'json';
}
