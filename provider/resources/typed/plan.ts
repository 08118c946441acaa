import { aligned } from './real';
import { changesId, repeatsFixedValue } from './update-rules';
import { desiredOf, planned } from './values';
import { Json } from '../../core/json';
import { Action } from '../../engine/decide';
import { ObjectRecord } from '../../engine/record';
import { isKnown, toJson } from '../../protocol/convert';
import { Attributes, UNKNOWN, Value } from '../../protocol/value';
import { ObjectShape, Property } from '../../schema/shape';

/* What the plan of a typed resource shows. The engine decides what it does. */

export function planCreate(shape: ObjectShape, config: Attributes): Attributes {
  return { ...config, ...(planned(shape, config, null, () => UNKNOWN) as Attributes), id: UNKNOWN, memo: UNKNOWN, write_only: null };
}

/** `keep` gives back the prior value of what does not change. */
export function planAction(
  shape: ObjectShape, prior: Attributes, config: Attributes, action: Action, isImported: boolean, keep: (changed: Attributes) => Attributes,
): Attributes {
  const kept = { ...prior, construct: config.construct };
  // Import cannot know the resource's own `construct`, which is not worth an update.
  if (action === 'none') return isImported && prior.construct !== null && config.construct !== null ? prior : kept;
  if (action === 'record' && isImported) return { ...kept, memo: UNKNOWN };

  // An update may change any read-only value, unless the schema says otherwise.
  const computed = (property: Property, before: Value): Value => {
    if (action === 'record') return shape.properties.includes(property) ? before : UNKNOWN;
    if (shape.properties.includes(property) && repeatsFixedValue(shape, property, prior, config)) return before;
    return property.shape.keywords['x-stable'] === true && before !== null ? before : UNKNOWN;
  };
  const wanted = keep(planned(shape, config, prior, computed) as Attributes);
  const id = action === 'update' && changesId(shape, prior, config) ? UNKNOWN : prior.id;
  return { ...kept, ...wanted, id, write_only_version: config.write_only_version, memo: UNKNOWN };
}

/** The value that a configuration asks for, with the schema's defaults. */
export function desiredIn(shape: ObjectShape, config: Attributes): Value {
  return desiredOf(shape, planned(shape, config, null, () => null));
}

/** An imported object has never been sent its write-only values, and its sets are in no particular order. */
export function comparable(shape: ObjectShape, object: ObjectRecord, desired: Value): ObjectRecord {
  if (object.origin !== 'imported' || !isKnown(desired)) return object;
  const applied: Json = aligned(shape, object.applied, toJson(desired), true);
  return { ...object, applied, observed: applied };
}
