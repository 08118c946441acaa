import { withoutKept } from './unset';
import { holdsObjects, pairs, withoutUnknown } from './unset-walks';
import { desiredOf } from './values';
import { mapItems, mapShape } from './walk';
import { dict, isJsonObject, Json } from '../../core/json';
import { valueAt } from '../../core/paths';
import { isComparedPartly, keepsUnset } from '../../engine/drift/unset';
import { ObjectRecord } from '../../engine/record';
import { isAttributes, isKnown, toJson } from '../../protocol/convert';
import { Attributes, Unknown, UNKNOWN, Value } from '../../protocol/value';
import { isComputed, ObjectShape, Property, Shape } from '../../schema/shape';
import { sameValue } from '../configured';

/* What a plan says about the properties that the configuration does not set. `unset.ts` says which of them are kept. */

/** An object that `keepsUnset` gets no default for a property that no apply has set. */
export function withoutUnsetDefaults(root: ObjectShape, object: ObjectRecord, desired: Value, state: Attributes, given: Attributes): Value {
  const visit = (shape: Shape, value: Value, prior: Value, config: Value, set: Json | undefined): Value => {
    if (shape.kind !== 'object' || !isAttributes(value) || !isAttributes(prior) || !isAttributes(config)) return value;
    return dict(shape.properties.filter(({ name }) => Object.hasOwn(value, name)).flatMap(({ name, attribute, shape: child }) => {
      const [part, applied] = [config[attribute] ?? null, isJsonObject(set) ? set[name] : undefined];
      return part === null && applied === undefined ? [] : [[name, visit(child, value[name], prior[attribute], part, applied)] as const];
    }));
  };
  return keepsUnset(object) ? visit(root, desired, state, given, isComparedPartly(object) ? undefined : object.applied) : desired;
}

/** The record to compare with `desired`. It has the shown value of each kept property that the configuration sets, and of no other. */
export function comparedRecord(shape: ObjectShape, object: ObjectRecord, prior: Attributes, desired: Value): ObjectRecord {
  if (isComparedPartly(object)) return object;
  const shown = object.origin === 'imported' ? object.applied : toJson(desiredOf(shape, prior));
  const applied = object.isInferred ? withoutKept(shape, object, object.applied, desired) : object.applied;
  return { ...object, applied, observed: withoutKept(shape, object, shown, desired) };
}

/** A planned update, with the prior value of each kept property. Any other `x-computed` property that is not set is unknown. */
export function withKept(root: ObjectShape, planned: Attributes, prior: Attributes, record: ObjectRecord, desired: Value): Attributes {
  const visit = (shape: Shape, value: Value, before: Value, wanted: Value, sets: readonly Json[]): Value => {
    if (shape.kind !== 'object' || !isAttributes(before) || !isAttributes(wanted)) return withUnknownComputed(shape, value);
    return mapSettable(shape, value, (property, part) => {
      const [{ name }, old] = [property, before[property.attribute] ?? null];
      const parts = sets.filter(isJsonObject).filter((set) => Object.hasOwn(set, name)).map((set) => set[name]);
      if (!Object.hasOwn(wanted, name)) return parts.length === 0 ? old : isComputed(property) ? UNKNOWN : null;
      const observed = parts.length > 0 ? valueAt(record.observed, [name]) : desiredOf(property.shape, old);
      const isSame = shape === root && [observed, desiredOf(property.shape, old)].some((it) => sameValue(it, wanted[name]));
      return isSame ? old : visit(property.shape, part, old, wanted[name], parts);
    });
  };
  return visit(root, planned, prior, desired, isComparedPartly(record) ? [] : [record.applied, record.observed]) as Attributes;
}

/** Planned attributes, in which each `x-computed` property that is not set is unknown. */
export function withUnknownComputed(root: Shape, planned: Value): Value {
  return mapShape(root, planned, {
    object: (shape, fields) => mapSettable(shape, fields, (property, value) =>
      (value === null && isComputed(property) ? UNKNOWN : withUnknownComputed(property.shape, value))),
  });
}

/** For a create that may adopt an object, which keeps its own value where a new one gets the schema's default. */
export function withUnknownDefaults(shape: Shape, planned: Value, config: Value): Value {
  return mapSettable(shape, planned, (property, value) => {
    const given = (config as Attributes)[property.attribute] ?? null;
    return given === null && value !== null ? UNKNOWN : withUnknownDefaults(property.shape, value, given);
  });
}

/** Planned attributes, with the actual value of each settable one that was left unknown. */
export function settled(shape: Shape, planned: Value, actual: Value): Value {
  if (planned instanceof Unknown) return actual;
  if (isKnown(planned)) return planned;
  if (!holdsObjects(shape, planned)) {
    return mapSettable(shape, planned, (property, value) => settled(property.shape, value, valueAt(actual, [property.attribute])));
  }
  const [own, real] = [planned, actual].map((items) => items && mapItems(items, (item) => withoutUnknown(desiredOf(shape.item, item))));
  const places = new Map(pairs(shape, own, real as Json));
  return mapItems(planned, (item, key) => settled(shape.item, item, valueAt(actual, [places.get(key) ?? key])));
}

function mapSettable(shape: Shape, value: Value, change: (property: Property, value: Value) => Value): Value {
  if (shape.kind !== 'object' || !isAttributes(value)) return value;
  const settable = shape.properties.filter(({ readOnly }) => !readOnly);
  return { ...value, ...dict(settable.map((property) => [property.attribute, change(property, value[property.attribute] ?? null)])) };
}
