import { attributesOf, desiredOf, planned } from './values';
import { mapShape } from './walk';
import { dict, Json, JsonObject, Path } from '../../core/json';
import { valueAt } from '../../core/paths';
import { ObjectRecord } from '../../engine/record';
import { keepsUnset } from '../../engine/drift/unset';
import { toJson } from '../../protocol/convert';
import { defaultOf } from '../../schema/exact-numbers';
import { ObjectShape, Shape } from '../../schema/shape';

/**
 * Fills in defaults that the schema gained after the object was applied, so that they do not cause a replacement. This covers a property
 * whose change would replace the object, and that read does not return. It also covers any property that an import did not find.
 * The result is only compared, and is never stored.
 */
export function withAddedDefaults(shape: ObjectShape, object: ObjectRecord): ObjectRecord {
  if (keepsUnset(object)) return object;
  const { applied, observed, outputs } = object;
  const filled = (root: Shape, value: Json, outer: Path, isInReplacing: boolean): Json => mapShape(root, value, {
    object({ properties }, fields, path) {
      const result = dict(Object.entries(fields));
      for (const { name, replace, shape: child } of properties.filter(({ readOnly }) => !readOnly)) {
        const replaces = replace || isInReplacing;
        const isAdded = (): boolean =>
          (valueAt(applied, path) as JsonObject | null)?.[name] === undefined && valueAt(outputs, [...path, name]) === null;
        if (name in fields) result[name] = filled(child, fields[name], [...path, name], replaces);
        else if ((replaces || object.isInferred) && isAdded() && defaultIn(child) !== null) result[name] = defaultIn(child);
      }
      return result;
    },
  }, outer);
  return { ...object, applied: filled(shape, applied, [], false), observed: filled(shape, observed, [], false) };
}

function defaultIn(shape: Shape): Json {
  return toJson(desiredOf(shape, planned(shape, attributesOf(shape, defaultOf(shape.keywords), () => null), null, () => null)));
}
