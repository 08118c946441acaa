import { attributesOf, desiredOf, mapItems, planned } from './values';
import { dict, isJsonObject, Json, JsonObject } from '../../core/json';
import { ObjectRecord } from '../../engine/record';
import { keepsUnset } from '../../engine/drift/unset';
import { toJson } from '../../protocol/convert';
import { defaultOf } from '../../schema/exact-numbers';
import { ObjectShape, Shape } from '../../schema/shape';

/**
 * Fills in defaults that the schema gained after the object was applied, so that they do not cause a replacement. This covers a property
 * whose change would replace the object, and that read does not return. The result is only compared, and is never stored.
 */
export function withAddedDefaults(shape: ObjectShape, object: ObjectRecord): ObjectRecord {
  if (keepsUnset(object)) return object;
  const { applied, observed, outputs } = object;
  const fill = (value: Json): Json => filled(shape, value, { applied, real: outputs }, false);
  return { ...object, applied: fill(applied), observed: fill(observed) };
}

interface Evidence {
  readonly applied?: Json;
  readonly real?: Json;
}

function filled(shape: Shape, value: Json, evidence: Evidence, isInReplacing: boolean): Json {
  const at = (key: string | number): Evidence =>
    ({ applied: (evidence.applied as JsonObject | null)?.[key], real: (evidence.real as JsonObject | null)?.[key] });
  if ('item' in shape && (Array.isArray(value) || isJsonObject(value))) {
    return mapItems(value, (item, key) => filled(shape.item, item as Json, at(key), isInReplacing)) as Json;
  }
  if (shape.kind !== 'object' || !isJsonObject(value)) return value;
  const result = dict(Object.entries(value));
  for (const { name, replace, shape: child } of shape.properties.filter(({ readOnly }) => !readOnly)) {
    const replaces = replace || isInReplacing;
    const { applied, real = null } = at(name);
    if (name in value) result[name] = filled(child, value[name], at(name), replaces);
    else if (replaces && applied === undefined && real === null && defaultIn(child) !== null) result[name] = defaultIn(child);
  }
  return result;
}

function defaultIn(shape: Shape): Json {
  return toJson(desiredOf(shape, planned(shape, attributesOf(shape, defaultOf(shape.keywords), () => null), null, () => null)));
}
