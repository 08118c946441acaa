import { placesIn } from './real';
import { attributesOf, desiredOf } from './values';
import { mapItems } from './walk';
import { dict, equalJson, isJsonObject, Json, Path } from '../../core/json';
import { valueAt } from '../../core/paths';
import { placesAmong } from '../../engine/drift/list-order';
import { isAttributes, toJson } from '../../protocol/convert';
import { Unknown, Value } from '../../protocol/value';
import { Property, Shape } from '../../schema/shape';

/* Takes properties out of a value, and puts them in, at any depth. All values use the schema's names. */

/** Chooses among the properties that one value has and another lacks. */
export type Chooser = (property: Property, value: Json, path: Path, isInCollection: boolean) => boolean;

/** The part of what read gave that update can be sent. */
export function settablePart(shape: Shape, real: Json): Json {
  return toJson(desiredOf(shape, attributesOf(shape, real, () => null)));
}

/** `whole`, without each chosen property that none of `others` has. In a property that `isOpen`, that goes for every key. */
export function without(
  root: Shape, whole: Json, others: readonly Value[], chooses: Chooser, isOpen?: (property: Property) => boolean, pair = pairs,
): Json {
  const visit = (shape: Shape, value: Json, sets: readonly Value[], path: Path, isInCollection: boolean): Json => {
    if (sets.some((set) => set instanceof Unknown || equalJson(value, set as Json))) return value;
    if (shape.kind === 'object' && isJsonObject(value)) {
      const result = dict(Object.entries(value));
      for (const property of shape.properties.filter(({ name }) => Object.hasOwn(value, name))) {
        const [{ name }, at] = [property, [...path, property.name]];
        const parts = sets.filter(isAttributes).filter((set) => Object.hasOwn(set, name)).map((set) => set[name]);
        if (parts.length === 0 && chooses(property, value[name], at, isInCollection)) delete result[name];
        else {
          const own = isOpen?.(property) ? withKeysOf(parts, value[name], holdsObjects(property.shape, value[name])) : value[name];
          result[name] = visit(property.shape, own, parts, at, isInCollection);
        }
      }
      return result;
    }
    if (!holdsObjects(shape, value)) return value;
    const byKey = sets.map((set) => new Map(pair(shape, set, value).map(([own, key]) => [key, valueAt(set, [own])])));
    return mapItems(value, (item, key) =>
      visit(shape.item, item as Json, byKey.flatMap((parts) => parts.get(key) ?? []), [...path, key], true)) as Json;
  };
  return visit(root, whole, others, [], false);
}

/** With `isShallow`, the items stay whole, as the schema says which of their properties are kept. */
function withKeysOf(others: readonly Value[], value: Json, isShallow = false): Json {
  if (others.some((other) => other instanceof Unknown)) return value;
  const partsAt = (key: string | number): Value[] => others.map((other) => valueAt(other, [key])).filter((part) => part !== null);
  if (Array.isArray(value)) return value.map((item, index) => withKeysOf(partsAt(index), item));
  if (!isJsonObject(value)) return value;
  const shared = Object.keys(value).filter((key) => others.some((other) => isAttributes(other) && Object.hasOwn(other, key)));
  return dict(shared.map((key) => [key, isShallow ? value[key] : withKeysOf(partsAt(key), value[key])]));
}

/** `part`, with each chosen property that it lacks and `whole` has. */
export function completed(root: Shape, part: Json, whole: Json, chooses: Chooser): Json {
  const visit = (shape: Shape, value: Json, source: Json, path: Path, isInCollection: boolean): Json => {
    if (equalJson(value, source)) return value;
    if (shape.kind === 'object' && isJsonObject(value) && isJsonObject(source)) {
      const result = dict(Object.entries(value));
      for (const property of shape.properties.filter(({ name }) => Object.hasOwn(source, name))) {
        const [{ name }, at] = [property, [...path, property.name]];
        if (Object.hasOwn(value, name)) result[name] = visit(property.shape, value[name], source[name], at, isInCollection);
        else if (chooses(property, source[name], at, isInCollection)) result[name] = source[name];
      }
      return result;
    }
    if (!holdsObjects(shape, value)) return value;
    const sources = new Map(pairs(shape, value, source).map(([own, key]) => [own, valueAt(source, [key])]));
    return mapItems(value, (item, key) => visit(shape.item, item as Json, sources.get(key) ?? null, [...path, key], true)) as Json;
  };
  return visit(root, part, whole, [], false);
}

/** Whether the value is a collection whose items have properties. */
export function holdsObjects(shape: Shape, value: Value): shape is Shape & { item: Shape } {
  return 'item' in shape && shape.item.kind === 'object' && (Array.isArray(value) || isAttributes(value));
}

/** The key of each item of `part`, with the key of the item of `whole` that stands for it. */
export function pairs({ kind, item }: Shape & { item: Shape }, part: Value, whole: Json): [Path[number], Path[number]][] {
  if (isAttributes(part)) return Object.keys(part).map((key) => [key, key]);
  if (!Array.isArray(part) || !Array.isArray(whole)) return [];
  const places = kind === 'set' ? placesIn(item, whole, part.map((each) => withoutUnknown(each))) : [...part.keys()];
  return places.map((at, index) => [index, at]);
}

/** As `pairs`, but as an update pairs the items of a list or set: an item that was edited has no pair, and one that moved has. */
export const unchangedPairs: typeof pairs = (shape, part, whole) => (Array.isArray(part) && Array.isArray(whole)
  ? placesAmong(whole)(part as Json[]).flatMap((at, index): [number, number][] => (at === undefined ? [] : [[index, at]]))
  : pairs(shape, part, whole));

/** The known part of a value. */
export function withoutUnknown(value: Value): Json {
  if (Array.isArray(value)) return value.map((item) => withoutUnknown(item));
  if (!isAttributes(value)) return value instanceof Unknown ? null : toJson(value);
  return dict(Object.entries(value).filter(([, item]) => !(item instanceof Unknown)).map(([key, item]) => [key, withoutUnknown(item)]));
}
