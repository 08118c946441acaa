import { mapShape } from './walk';
import { dict, Json } from '../../core/json';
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
  return mapShape<Json>(shape, value, {
    object({ properties }, fields) {
      const result = dict(Object.entries(fields));
      for (const property of properties) {
        const names = [property.name, ...formerNames(property)];
        const source = names.find((name) => name in fields);
        for (const name of names) delete result[name];
        if (source !== undefined) result[property.name] = renamed(property.shape, fields[source]);
      }
      return result;
    },
  }) as T;
}
