import { ObjectShape, Property, Shape } from './shape';

/* The shapes for looking up and listing objects. They omit write-only properties, which read never returns. */

/** The exception: a write-only property that says where to list, as a parameter in the path of a REST API's list does. */
export function isListScope({ shape }: Property): boolean {
  return shape.keywords['x-list-scope'] === true;
}

/** The properties that identify an object among its kind. */
export function keyProperties(shape: ObjectShape): Property[] {
  return shape.properties.filter((property) => property.shape.keywords['x-key'] === true);
}

/** Any readable property may be set in a filter, and none must be. */
export function filterShape(shape: ObjectShape): ObjectShape {
  return readable(shape, (part) => part) as ObjectShape;
}

/** An element of `items`. Terraform allows no dynamic value within a list, so such a value is a string of JSON. */
export function itemShape(shape: ObjectShape): ObjectShape {
  const item = readable(shape, (part) => (part.kind === 'dynamic' ? { ...part, kind: 'json' } : part)) as ObjectShape;
  const id = plainProperty('id', { kind: 'string', nullable: false, keywords: { description: 'The object\'s ID.' } });
  return { ...item, properties: [id, ...item.properties] };
}

export function plainProperty(name: string, shape: Shape): Property {
  return { name, attribute: name, shape, required: false, readOnly: false, writeOnly: false, replace: false };
}

function readable(whole: Shape, leaf: (shape: Shape) => Shape): Shape {
  const shape = whole.keywords['x-block'] ? { ...whole, keywords: { ...whole.keywords, 'x-block': false } } : whole;
  if ('item' in shape) return { ...shape, item: readable(shape.item, leaf) };
  // A filter asks only for what it says, with no defaults.
  if ('complete' in shape) return leaf({ ...shape, complete: (value) => ({ value, misspelt: [] }) });
  if (shape.kind !== 'object') return leaf(shape);
  const properties = shape.properties.filter((property) => !property.writeOnly || isListScope(property))
    .map((property) => ({ ...property, required: false, readOnly: false, writeOnly: false, shape: readable(property.shape, leaf) }));
  return { ...shape, properties };
}
