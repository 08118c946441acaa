import { SetIndex } from './set-index';
import { asPrimitive, mapItems } from './values';
import { dict, isJsonObject, Json, JsonObject, leafTexts, mapValues } from '../../core/json';
import { selectPaths, valueAt } from '../../core/paths';
import { hasSecrets, isSecret, ObjectShape, Shape } from '../../schema/shape';
import { differences } from '../../engine/drift/compare';
import { expectObject, Kind } from '../../engine/kinds';
import { inOrderOf } from '../../engine/drift/list-order';

export function typedKind(shape: ObjectShape): Kind {
  return {
    raw: false,
    outputs: true,
    accept: (real, desired) => aligned(shape, withPropertyNames(shape, expectObject(real)), desired),
    sensitiveTexts: hasSecrets(shape) ? (value): string[] => secretsIn(shape, value) : undefined,
  };
}

/** What read gave, with each property that has `x-read-as` under its own name too. */
export function withPropertyNames(shape: Shape, real: Json): Json {
  if ('item' in shape && (Array.isArray(real) || isJsonObject(real))) {
    return mapItems(real, (item) => withPropertyNames(shape.item, item as Json)) as Json;
  }
  if (shape.kind !== 'object' || !isJsonObject(real)) return real;
  const declared = shape.properties.flatMap(({ name, shape: child }): [string, Json][] => {
    const readAs = child.keywords['x-read-as'];
    const [path] = typeof readAs === 'string' ? selectPaths(real, readAs) : [];
    const value = path ? valueAt<Json>(real, path) : real[name];
    return value === undefined ? [] : [[name, withPropertyNames(child, value)]];
  });
  return dict([...Object.entries(real), ...declared]);
}

/**
 * Prepares the result of read for comparison: write-only values are copied from `desired`, and sets are put in its order. With `unsent`,
 * write-only values are null instead, as for an object that has never been sent them.
 */
export function aligned(shape: Shape, real: Json, desired: Json | undefined, unsent = false): Json {
  const wanted = (key: string | number): Json | undefined => (desired as JsonObject | null | undefined)?.[key];
  if (shape.kind === 'object' && isJsonObject(real)) {
    const declared = shape.properties.filter(({ name, writeOnly }) => writeOnly || real[name] !== undefined)
      .map(({ name, writeOnly, shape: child }): [string, Json] => {
        if (writeOnly) return [name, unsent ? null : wanted(name) ?? null];
        return [name, aligned(child, real[name], wanted(name), unsent)];
      });
    return dict([...Object.entries(real), ...declared]);
  }
  if (shape.kind === 'set' && Array.isArray(real) && Array.isArray(desired)) {
    const bare = (item: Json): Json => aligned(shape.item, item, undefined);
    const holds = (item: Json, candidate: Json): boolean => differences(item, aligned(shape.item, candidate, item)).length === 0;
    const elements = real.map(bare);
    const byContent = new SetIndex(elements, { ignored: new Set(writeOnlyNames(shape.item)), unordered: true });
    const ordered = inOrderOf(desired, elements, (item) => (typeof item === 'object' ? byContent.holding(bare(item)) : []), holds);
    return ordered.map((item, index) => aligned(shape.item, item, desired[index], unsent));
  }
  if ('item' in shape && (Array.isArray(real) || isJsonObject(real))) {
    return mapItems(real, (item, key) => aligned(shape.item, item as Json, wanted(key), unsent)) as Json;
  }
  if ('secrets' in shape) return unsent || shape.secrets.writeOnly.length === 0 ? real : withNamed(shape.secrets.writeOnly, real, desired);
  return real === null ? null : asPrimitive(shape, real) ?? real;
}

/** Copies the values of the keys in `names` from `desired` into `real`, at any depth. */
function withNamed(names: readonly string[], real: Json, desired: Json | undefined): Json {
  if (Array.isArray(real) && Array.isArray(desired)) return real.map((item, index) => withNamed(names, item, desired[index]));
  if (!isJsonObject(real) || !isJsonObject(desired)) return real;
  return dict([
    ...Object.entries(mapValues(real, (item, key) => withNamed(names, item, desired[key]))),
    ...Object.entries(desired).filter(([key]) => names.includes(key)),
  ]);
}

function writeOnlyNames(shape: Shape): readonly string[] {
  if ('item' in shape) return writeOnlyNames(shape.item);
  if (shape.kind !== 'object') return 'secrets' in shape ? shape.secrets.writeOnly : [];
  return shape.properties.flatMap(({ name, writeOnly, shape: child }) => (writeOnly ? [name] : writeOnlyNames(child)));
}

export function secretsIn(shape: Shape, value: Json | undefined): string[] {
  if (typeof value !== 'object' || value === null) return [];
  if ('item' in shape) return Object.values(value).flatMap((item: Json) => secretsIn(shape.item, item));
  if (shape.kind !== 'object' || !isJsonObject(value)) return [];
  return shape.properties.flatMap(({ name, shape: child }) =>
    (isSecret(child) ? leafTexts(value[name]) : secretsIn(child, value[name])));
}
