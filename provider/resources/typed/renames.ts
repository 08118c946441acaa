import { mapItems } from './values';
import { dict, isJsonObject, Json } from '../../core/json';
import { Step } from '../../core/paths';
import { formerNames } from '../../schema/evolution';
import { Shape } from '../../schema/shape';

/** A stored path with the names that the schema has today. */
export function renamedPath(shape: Shape, steps: readonly Step[]): readonly Step[] {
  const [step, ...rest] = steps;
  if (steps.length > 0 && 'item' in shape) return [step, ...renamedPath(shape.item, rest)];
  const properties = shape.kind === 'object' ? shape.properties : [];
  const property = properties.find((it) => [it.name, ...formerNames(it)].some((name) => name === step));
  return property ? [property.name, ...renamedPath(property.shape, rest)] : steps;
}

/** A stored value with the names that the schema has today. A value that is under the new name already wins. */
export function renamed<T extends Json>(shape: Shape, value: T): T {
  if ('item' in shape && (Array.isArray(value) || isJsonObject(value))) {
    return mapItems(value, (item) => renamed(shape.item, item as Json)) as T;
  }
  if (shape.kind !== 'object' || !isJsonObject(value)) return value;
  const result = dict(Object.entries(value));
  for (const property of shape.properties) {
    const names = [property.name, ...formerNames(property)];
    const source = names.find((name) => name in result);
    if (source === undefined) continue;
    const item = renamed(property.shape, result[source]);
    for (const name of names) delete result[name];
    result[property.name] = item;
  }
  return result as T;
}
