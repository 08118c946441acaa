import { attributesOf, desiredOf } from './values';
import { dict, isJsonObject, Json } from '../../core/json';
import { withoutMasks } from '../../core/mask';
import { ObjectRecord } from '../../engine/record';
import { keepsUnset, setSoFar } from '../../engine/drift/unset';
import { isAttributes, toJson } from '../../protocol/convert';
import { Attributes, Unknown, UNKNOWN, Value } from '../../protocol/value';
import { ObjectShape, Property, Shape } from '../../schema/shape';

/*
 * An *unset property* is one that an imported or adopted object has, but that the configuration does not set. Attributes show it as read
 * returns it, and the applied value leaves it out. It gets no default, and never counts as drift.
 */

/** The part of what read gave that update can be sent. */
export function settablePart(shape: ObjectShape, real: Json): Json {
  return toJson(desiredOf(shape, attributesOf(shape, real, () => null)));
}

/** Tells, for one plan, which properties are unset. */
export class UnsetProperties {
  public constructor(
    private readonly shape: ObjectShape,
    private readonly object: ObjectRecord,
    private readonly prior: Attributes,
    private readonly config: Attributes,
  ) {}

  /** Removes the unset properties from a value that uses the schema's names. */
  public omitFrom(value: Value): Value {
    return this.change(value, 'name', () => undefined);
  }

  /** Keeps the prior value of each unset property in a plan. */
  public keepIn(planned: Attributes): Attributes {
    return this.change(planned, 'attribute', (before) => before) as Attributes;
  }

  /** The record, with the real value of each property that the configuration sets for the first time. */
  public record(): ObjectRecord {
    const { shape, object, prior } = this;
    if (!keepsUnset(object) || object.origin === 'imported') return object;
    return { ...object, observed: toJson(this.omitFrom(desiredOf(shape, prior))) };
  }

  private change(whole: Value, naming: 'name' | 'attribute', unset: (before: Value) => Value | undefined): Value {
    const visit = (shape: Shape, value: Value, config: Value, prior: Value, set: Json | undefined): Value => {
      if (shape.kind !== 'object' || !isAttributes(value) || !isAttributes(config) || !isAttributes(prior)) return value;
      const result = dict<Value | undefined>(Object.entries(value));
      for (const property of shape.properties.filter(({ readOnly }) => !readOnly)) {
        const [key, given, before] = [property[naming], config[property.attribute] ?? null, prior[property.attribute] ?? null];
        const applied = isJsonObject(set) ? set[property.name] : undefined;
        if (given === null && applied === undefined) result[key] = unset(before);
        else if (Object.hasOwn(value, key)) result[key] = visit(property.shape, value[key], given, before, applied);
      }
      return dict(Object.entries(result).filter((entry): entry is [string, Value] => entry[1] !== undefined));
    };
    return keepsUnset(this.object) ? visit(this.shape, whole, this.config, this.prior, setSoFar(this.object)) : whole;
  }
}

/** What attributes show after a refresh: the observed value, and the unset properties. */
export function shownValue(shape: ObjectShape, object: ObjectRecord): Json {
  const visit = (part: Shape, value: Json, real: Json | undefined): Json => {
    if (part.kind !== 'object' || !isJsonObject(value) || !isJsonObject(real)) return value;
    const set = part.properties.filter(({ name }) => Object.hasOwn(value, name));
    const own = set.map(({ name, shape: child }): [string, Json] => [name, visit(child, value[name], real[name])]);
    return dict([...Object.entries(real), ...own]);
  };
  return object.wasImported ? visit(shape, object.observed, withoutMasks(settablePart(shape, object.outputs))) : object.observed;
}

/** The reverse of `shownValue`: the part of a value that applies have set. */
export function setPart(shape: Shape, shown: Json, applied: Json): Json {
  if (shape.kind !== 'object' || !isJsonObject(shown) || !isJsonObject(applied)) return shown;
  const set = shape.properties.filter(({ name }) => Object.hasOwn(shown, name) && Object.hasOwn(applied, name));
  return dict(set.map(({ name, shape: child }) => [name, setPart(child, shown[name], applied[name])]));
}

/** For a create that may adopt an object, which keeps its own value where a new one gets the schema's default. */
export function withUnknownDefaults(shape: Shape, planned: Value, config: Value): Value {
  return mapSettable(shape, planned, (property, value) => {
    const given = (config as Attributes)[property.attribute] ?? null;
    return given === null && value !== null ? UNKNOWN : withUnknownDefaults(property.shape, value, given);
  });
}

/** The reverse of `withUnknownDefaults`, once the object's attributes are known. */
export function withSettledDefaults(shape: Shape, planned: Value, actual: Value): Value {
  return mapSettable(shape, planned, (property, value) => {
    const real = (actual as Attributes | null)?.[property.attribute] ?? null;
    return value instanceof Unknown ? real : withSettledDefaults(property.shape, value, real);
  });
}

/** A desired value without the defaults that `withUnknownDefaults` has left open. */
export function withoutUnknown(value: Value): Value {
  if (!isAttributes(value)) return value;
  return dict(Object.entries(value).filter(([, item]) => !(item instanceof Unknown)).map(([key, item]) => [key, withoutUnknown(item)]));
}

function mapSettable(shape: Shape, value: Value, change: (property: Property, value: Value) => Value): Value {
  if (shape.kind !== 'object' || !isAttributes(value)) return value;
  const settable = shape.properties.filter(({ readOnly }) => !readOnly);
  return { ...value, ...dict(settable.map((property) => [property.attribute, change(property, value[property.attribute] ?? null)])) };
}
