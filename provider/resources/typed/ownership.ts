import { settablePart, without } from './unset-walks';
import { equalJson, isJsonObject, Json, JsonObject, Path } from '../../core/json';
import { hashOf } from '../../core/json-write';
import { oncePerObject } from '../../core/lazy';
import { formatPath, valueAt } from '../../core/paths';
import { isHidden, Ownership, Unset } from '../../engine/drift/baseline';
import { isComputed, ObjectShape, propertiesWithin, Property, Shape } from '../../schema/shape';

/* Which values a typed resource owns although its configuration does not set them. */

export interface TypeOwnership extends Ownership {
  readonly hasComputed: boolean;
}

export const ownershipOf = oncePerObject(describe);

function describe(shape: ObjectShape): TypeOwnership {
  const settable = propertiesWithin(shape, isCompared).filter(isCompared);
  const hasComputed = settable.some(isComputed);
  const owned = settable.filter((property) => isMap(property.shape) || !(property.required || isComputed(property)));
  const isRead = (real: Json, path: Path): boolean => valueAt(real, path) !== null && !isHidden(valueAt(real, path));
  return {
    hasComputed,
    outline: owned.length > 0 ? hashOf(owned.map(({ steps }) => formatPath(steps)).sort()) : '',
    unsetIn: (applied, real) => unsetIn(shape, applied, real, []),
    withoutRead: (reported, real) => (hasComputed
      ? without(shape, reported, [], (property, _value, path) => isComputed(property) && path[0] !== 'id' && isRead(real, path))
      : reported),
  };
}

/** A value without the parts that the server may change. */
export function ownedPart(shape: Shape, value: Json): Json {
  return without(shape, value, [], (property) => isComputed(property) || !isCompared(property));
}

/** Whether an import keeps the keys of the property's value that the configuration lacks. */
export function isOpen(property: Property): boolean {
  return isMap(property.shape) ? isComputed(property) : 'secrets' in property.shape;
}

function unsetIn(shape: Shape, applied: Json, real: Json, path: Path): Unset[] {
  const unset = (child: Shape | undefined, key: string): Unset => {
    const given = valueAt(real, [key]);
    const value = child ? settablePart(child, given) : given;
    return { path: [...path, key], real: value, owned: child ? ownedPart(child, value) : value };
  };
  if (Array.isArray(applied) && Array.isArray(real) && 'item' in shape && applied.length === real.length) {
    return applied.flatMap((item, index) => unsetIn(shape.item, item, real[index], [...path, index]));
  }
  if (!isJsonObject(applied) || !isJsonObject(real)) return [];
  if (shape.kind === 'object') {
    return shape.properties.filter(isCompared).flatMap((property) => {
      const { name, shape: child } = property;
      if (Object.hasOwn(applied, name)) return unsetIn(child, applied[name], real[name], [...path, name]);
      return isComputed(property) ? [] : [unset(child, name)];
    });
  }
  const item = 'item' in shape ? shape.item : undefined;
  return Object.keys(real).flatMap((key) => {
    if (Object.hasOwn(applied, key)) return item ? unsetIn(item, applied[key], real[key], [...path, key]) : [];
    return isMap(shape) ? [unset(item, key)] : [];
  });
}

function isCompared({ readOnly, writeOnly }: Property): boolean {
  return !readOnly && !writeOnly;
}

/** A map of any values has no Terraform type of its own. */
function isMap({ kind, keywords: { type, properties = {}, oneOf, anyOf } }: Shape): boolean {
  return kind === 'map' || (kind !== 'object' && type === 'object' && equalJson(properties as JsonObject, {}) && !oneOf && !anyOf);
}
