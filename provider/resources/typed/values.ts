import { mapItems, mapShape, Visitor } from './walk';
import { Decimal } from '../../core/decimal';
import { dict, isJsonObject, Json, Path } from '../../core/json';
import { parseJson } from '../../core/json-parse';
import { writeJson } from '../../core/json-write';
import { valueAt } from '../../core/paths';
import { isBlockList, keepsEmptyList } from '../../schema/blocks';
import { defaultOf } from '../../schema/exact-numbers';
import { Property, Shape } from '../../schema/shape';
import { differences } from '../../engine/drift/compare';
import { exactLeaves, ItemIndex } from '../../engine/drift/item-index';
import { isKnown, toJson, unwrap } from '../../protocol/convert';
import { Attributes, Value } from '../../protocol/value';

/* Between a typed resource's attributes and JSON with the schema's own names. */

/** Returns a substitute for JSON that does not fit the shape, or throws. */
export type OnMisfit = (path: Path, shape: Shape) => Value;

/** The value that attributes ask for. Unknown parts stay unknown; sets are sorted, so that equal ones are equal. */
export function desiredOf(shape: Shape, value: Value = null): Value {
  return mapShape(shape, value, DESIRED);
}

const DESIRED: Visitor<Value> = {
  object({ properties }, fields) {
    const sent = dict<Value>();
    for (const property of properties) {
      const { name, attribute, readOnly, required, shape } = property;
      const given = fields[attribute] ?? null;
      const hasNoBlocks = isBlockList(shape) && (given === null || (Array.isArray(given) && given.length === 0));
      const item = readOnly ? undefined : hasNoBlocks ? (keepsEmptyList(property) ? [] : null) : desiredOf(shape, given);
      if (item !== undefined && (item !== null || (required && shape.nullable))) sent[name] = item;
    }
    return sent;
  },
  collection(shape, value) {
    const items = mapItems(value, (item) => desiredOf(shape.item, item));
    return shape.kind === 'set' && isKnown(items) ? sorted(items as Json[]) : items;
  },
  leaf(shape, value) {
    const given = leafOf(shape, value);
    return 'complete' in shape && isKnown(given) ? shape.complete(toJson(given)).value : given;
  },
};

/** A value that has no attributes of its own, as it was written. */
export function leafOf({ kind }: Shape, value: Value): Value {
  return kind === 'json' ? parseJson(String(value)) : unwrap(value);
}

/** Converts JSON to attributes. Numbers and strings are converted into each other, because APIs often mix them up. */
export function attributesOf(root: Shape, json: Json | undefined, onMisfit: OnMisfit): Value {
  const visitor: Visitor<Value> = {
    object: ({ properties }, fields, path) =>
      dict(properties.map(({ name, attribute, shape }) => [attribute, mapShape(shape, fields[name] ?? null, visitor, [...path, name])])),
    collection: (shape, items, path) => ((shape.kind === 'map') === Array.isArray(items) ? onMisfit(path, shape) : undefined),
    leaf(shape, value, path) {
      if (shape.kind === 'dynamic' || shape.kind === 'json') return shape.kind === 'json' ? writeJson(value as Json) : value;
      return asPrimitive(shape, value as Json) ?? onMisfit(path, shape);
    },
  };
  return mapShape<Value>(root, json ?? null, visitor);
}

export function asPrimitive({ kind }: Shape, json: Json): Json | undefined {
  if (typeof json === 'object' && !(json instanceof Decimal)) return undefined;
  if (kind === 'string') return String(json);
  if (kind === 'number') return Decimal.parse(String(json));
  return kind === 'boolean' && /^(true|false)$/.test(String(json)) ? String(json) === 'true' : undefined;
}

/** The configuration with its defaults, and with whatever `computed` gives for each read-only attribute. */
export function planned(
  shape: Shape,
  config: Value,
  prior: Value | undefined,
  computed: (property: Property, prior: Value) => Value,
): Value {
  return mapShape(shape, config, {
    object: ({ properties }, fields, keys) => dict(properties.map((property) => {
      // Elements have no identity, so the prior element at the same index may be a different one.
      const before = keys.length > 0 ? null : (prior as Attributes | null | undefined)?.[property.attribute] ?? null;
      if (property.readOnly) return [property.attribute, computed(property, before)];
      const given = fields[property.attribute] ?? attributesOf(property.shape, defaultOf(property.shape.keywords), () => null);
      return [property.attribute, planned(property.shape, given, before, computed)];
    })),
  });
}

/** Sets read-only attributes from the object's outputs: all of them, or only those that are unknown. */
export function withOutputs(root: Shape, value: Value, outputs: Json | undefined, which: 'all' | 'unknown'): Value {
  return mapShape(root, value, {
    object({ properties }, fields, keys) {
      const [result, real] = [Object.assign(dict<Value>(), fields), valueAt(outputs, keys) ?? null];
      for (const { name, attribute, readOnly, shape } of properties) {
        const [item, output] = [fields[attribute] ?? null, isJsonObject(real) ? real[name] : undefined];
        if (!readOnly) result[attribute] = withOutputs(shape, item, output, which);
        else result[attribute] = which === 'all' || !isKnown(item) ? attributesOf(shape, output, () => null) : item;
      }
      return result;
    },
    collection({ kind, item: shape }, items, keys) {
      if (!('item' in shape || shape.kind === 'object')) return items;
      if (kind !== 'set') return undefined;
      const real = valueAt(outputs, keys);
      const matching = matcherFor(Array.isArray(real) ? real : []);
      return mapItems(items, (item) => withOutputs(shape, item, matching(toJson(desiredOf(shape, item))), which));
    },
  });
}

/** Finds the element of a real set that holds what `desired` says, leaving aside keys that the real one hides. */
function matcherFor(elements: readonly Json[]): (desired: Json) => Json | undefined {
  const index = new ItemIndex(elements.map((element) => exactLeaves(element)));
  return (desired) => {
    const leaves = exactLeaves(desired);
    const distance = (at: number): number =>
      differences(desired, elements[at]).reduce((sum, { real }) => sum + (real === null ? 1 : Infinity), 0);
    const nearest = index.holding(leaves).find((at) => distance(at) === 0)
      ?? index.compatible(leaves).map((at) => ({ at, far: distance(at) })).filter(({ far }) => far < Infinity)
        .sort((left, right) => left.far - right.far)[0]?.at;
    return nearest === undefined ? undefined : elements[nearest];
  };
}

function sorted(items: Json[]): Json[] {
  return items
    .map((item) => ({ item, key: writeJson(item) }))
    .sort((left, right) => (left.key < right.key ? -1 : 1))
    .map(({ item }) => item);
}
