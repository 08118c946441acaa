import { mapValues, Path } from '../../core/json';
import { isAttributes } from '../../protocol/convert';
import { Attributes, Unknown, Value } from '../../protocol/value';
import { ObjectShape, Shape } from '../../schema/shape';

/** What to put in the place of each part of a value. `keys` lead from the start of the walk to that part. */
export interface Visitor<T> {
  /** The walk ends at an object, since only the visitor knows whether its keys are attributes or the schema's names. */
  object(shape: ObjectShape, fields: Record<string, T>, keys: Path): T;
  /** Gives `undefined` to have the items walked. */
  collection?(shape: Shape & { item: Shape }, items: T, keys: Path): T | undefined;
  /** A single value, a dynamic one, or one that does not have the structure of its shape. Default: it stays. */
  leaf?(shape: Shape, value: T, keys: Path): T;
}

/** The one walk over a value and its shape. Null and unknown parts stay as they are. */
export function mapShape<T extends Value>(shape: Shape, value: T, visitor: Visitor<T>, keys: Path = []): T {
  if (value === null || value instanceof Unknown) return value;
  if (shape.kind === 'object' && isAttributes(value)) return visitor.object(shape, value as Record<string, T>, keys);
  if (!('item' in shape) || !(Array.isArray(value) || isAttributes(value))) return visitor.leaf ? visitor.leaf(shape, value, keys) : value;
  const whole = visitor.collection?.(shape, value, keys);
  if (whole !== undefined) return whole;
  return mapItems(value, (item, key) => mapShape(shape.item, item as T, visitor, [...keys, key])) as T;
}

export function mapItems(collection: Value, change: (item: Value, key: string | number) => Value): Value {
  return Array.isArray(collection) ? collection.map(change) : mapValues(collection as Attributes, change);
}
