import { SetIndex } from './set-index';
import { Decimal } from '../../core/decimal';
import { dict, isJsonObject, Json, mapValues, Path } from '../../core/json';
import { parseJson } from '../../core/json-parse';
import { writeJson } from '../../core/json-write';
import { defaultOf } from '../../schema/exact-numbers';
import { Property, Shape } from '../../schema/shape';
import { differences } from '../../engine/drift/compare';
import { isKnown, toJson, unwrap } from '../../protocol/convert';
import { Attributes, Unknown, Value } from '../../protocol/value';

/* Between a typed resource's attributes and JSON with the schema's own names. */

/** Returns a substitute for JSON that does not fit the shape, or throws. */
export type OnMisfit = (path: Path, shape: Shape) => Value;

/** The value that attributes ask for. Unknown parts stay unknown; sets are sorted, so that equal ones are equal. */
export function desiredOf(shape: Shape, value: Value = null): Value {
  if (value === null || value instanceof Unknown) return value;
  if (shape.kind === 'object') {
    const entries = shape.properties.filter(({ readOnly }) => !readOnly)
      .map((property) => [property, desiredOf(property.shape, (value as Attributes)[property.attribute])] as const);
    const sent = entries.filter(([{ required, shape: { nullable } }, item]) => item !== null || (required && nullable));
    return dict(sent.map(([{ name }, item]) => [name, item]));
  }
  if (!('item' in shape)) return shape.kind === 'json' ? parseJson(String(value)) : unwrap(value);
  const items = mapItems(value, (item) => desiredOf(shape.item, item));
  return shape.kind === 'set' && isKnown(items) ? sorted(items as Json[]) : items;
}

/** Converts JSON to attributes. Numbers and strings are converted into each other, because APIs often mix them up. */
export function attributesOf(shape: Shape, json: Json | undefined, onMisfit: OnMisfit, path: Path = []): Value {
  if (json === null || json === undefined) return null;
  if (shape.kind === 'object' && isJsonObject(json)) {
    return dict(
      shape.properties.map(({ name, attribute, shape: child }) => [attribute, attributesOf(child, json[name], onMisfit, [...path, name])]),
    );
  }
  if ('item' in shape && (shape.kind === 'map' ? isJsonObject(json) : Array.isArray(json))) {
    return mapItems(json, (item, key) => attributesOf(shape.item, item as Json, onMisfit, [...path, key]));
  }
  if (shape.kind === 'dynamic' || shape.kind === 'json') return shape.kind === 'json' ? writeJson(json) : json;
  return asPrimitive(shape, json) ?? onMisfit(path, shape);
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
  if (config === null || config instanceof Unknown) return config;
  // Elements have no identity, so the prior element at the same index may be a different one.
  if ('item' in shape) return mapItems(config, (item) => planned(shape.item, item, null, computed));
  if (shape.kind !== 'object') return config;
  return dict(
    shape.properties.map((property) => {
      const before = (prior as Attributes | null | undefined)?.[property.attribute] ?? null;
      if (property.readOnly) return [property.attribute, computed(property, before)];
      const given = (config as Attributes)[property.attribute] ?? null;
      const fallback = (): Value => attributesOf(property.shape, defaultOf(property.shape.keywords), () => null);
      return [property.attribute, planned(property.shape, given ?? fallback(), before, computed)];
    }),
  );
}

/** Sets read-only attributes from the object's outputs: all of them, or only those that are unknown. */
export function withOutputs(shape: Shape, value: Value, outputs: Json | undefined, which: 'all' | 'unknown'): Value {
  if (value === null || value instanceof Unknown) return value;
  if ('item' in shape) {
    if (!('item' in shape.item || shape.item.kind === 'object')) return value;
    const matching = shape.kind === 'set' ? matcherFor(Array.isArray(outputs) ? outputs : []) : undefined;
    const at = (item: Value, key: string | number): Json | undefined =>
      (matching ? matching(toJson(desiredOf(shape.item, item))) : (outputs as Record<string, Json> | null | undefined)?.[key]);
    return mapItems(value, (item, key) => withOutputs(shape.item, item, at(item, key), which));
  }
  if (shape.kind !== 'object') return value;
  const own = dict(shape.properties.map(({ name, attribute, readOnly, shape: child }) => {
    const [item, output] = [(value as Attributes)[attribute] ?? null, isJsonObject(outputs) ? outputs[name] : undefined];
    if (!readOnly) return [attribute, withOutputs(child, item, output, which)];
    return [attribute, which === 'all' || !isKnown(item) ? attributesOf(child, output, () => null) : item];
  }));
  return { ...value as Attributes, ...own };
}

/** Finds the element of a real set that holds what `desired` says, leaving aside keys that the real one hides. */
function matcherFor(elements: readonly Json[]): (desired: Json) => Json | undefined {
  const index = new SetIndex(elements);
  return (desired) => {
    const distance = (at: number): number =>
      differences(desired, elements[at]).reduce((sum, { real }) => sum + (real === null ? 1 : Infinity), 0);
    const nearest = index.holding(desired).find((at) => distance(at) === 0)
      ?? index.compatible(desired).map((at) => ({ at, far: distance(at) })).filter(({ far }) => far < Infinity)
        .sort((left, right) => left.far - right.far)[0]?.at;
    return nearest === undefined ? undefined : elements[nearest];
  };
}

export function mapItems(collection: Value, change: (item: Value, key: string | number) => Value): Value {
  return Array.isArray(collection) ? collection.map(change) : mapValues(collection as Attributes, change);
}

function sorted(items: Json[]): Json[] {
  return items
    .map((item) => ({ item, key: writeJson(item) }))
    .sort((left, right) => (left.key < right.key ? -1 : 1))
    .map(({ item }) => item);
}
