import { asPrimitive } from './values';
import { mapShape } from './walk';
import { dict, isJsonObject, Json, JsonObject, leafTexts, mapValues, Path } from '../../core/json';
import { oncePerObject } from '../../core/lazy';
import { EVERY, parsePath, pathsAt, selectPaths, valueAt } from '../../core/paths';
import { hasSecrets, isSecret, ObjectShape, propertiesWithin, Shape } from '../../schema/shape';
import { differences } from '../../engine/drift/compare';
import { exactLeaves, ItemIndex } from '../../engine/drift/item-index';
import { expectObject, Kind } from '../../engine/kinds';
import { inOrderOf } from '../../engine/drift/list-order';

export const typedKind = oncePerObject((shape: ObjectShape): Kind => ({
  raw: false,
  outputs: true,
  accept: (real, desired) => aligned(shape, withPropertyNames(shape, expectObject(real), desired), desired),
  sensitiveTexts: hasSecrets(shape) ? (value): string[] => secretsIn(shape, value) : undefined,
}));

/** What read gave, with each property that has `x-read-as` under its own name too, and each that `x-expands` as it is sent. */
export function withPropertyNames(root: Shape, real: Json, desired: Json = null): Json {
  return mapShape(root, real, {
    object({ properties }, fields, keys) {
      const result = Object.assign(dict<Json>(), fields);
      for (const { name, shape } of properties) {
        const readAs = shape.keywords['x-read-as'];
        const found = typeof readAs === 'string' ? selectPaths(fields, readAs).map((path) => valueAt<Json>(fields, path)) : [];
        const isList = shape.kind !== 'map' && 'item' in shape && parsePath(String(readAs))?.includes(EVERY) && !Array.isArray(found[0]);
        const value = found.length === 0 ? fields[name] : isList ? found : found[0];
        const sent = valueAt(desired, [...keys, name]);
        if (value !== undefined) result[name] = withPropertyNames(shape, asReference(shape, value, [sent].flat()), sent);
      }
      return result;
    },
  });
}

/** `x-expands` lists the members that may stand for an object. The one that has what was sent counts, or else the first. */
function asReference({ keywords: { 'x-expands': members } }: Shape, real: Json, sent: readonly Json[]): Json {
  if (!Array.isArray(members) || sent.some(isJsonObject)) return real;
  const objects = [real].flat().filter(isJsonObject);
  const texts = new Set(sent.filter((it) => it !== null).map(String));
  const hits = (name: string): number => objects.filter((object) => name in object && texts.has(String(object[name]))).length;
  const present = (members as string[]).filter((name) => objects.some((object) => name in object));
  const [member] = present.sort((left, right) => hits(right) - hits(left));
  const reference = (item: Json): Json => (isJsonObject(item) && member !== undefined ? item[member] ?? null : item);
  return Array.isArray(real) ? real.map(reference) : reference(real);
}

/**
 * Prepares the result of read for comparison: write-only values are copied from `desired`, and sets are put in its order. With `unsent`,
 * write-only values are null instead, as for an object that has never been sent them.
 */
export function aligned(root: Shape, real: Json, desired: Json | undefined, unsent = false): Json {
  const wantedAt = (keys: Path): Json => valueAt(desired, keys) ?? null;
  return mapShape(root, real, {
    object({ properties }, fields, keys) {
      const [result, wanted] = [Object.assign(dict<Json>(), fields), wantedAt(keys) as JsonObject | null];
      for (const { name, writeOnly, shape } of properties) {
        if (writeOnly) result[name] = unsent ? null : wanted?.[name] ?? null;
        else if (fields[name] !== undefined) result[name] = aligned(shape, fields[name], wanted?.[name], unsent);
      }
      return result;
    },
    collection({ kind, item }, items, keys) {
      const wanted = wantedAt(keys);
      return kind === 'set' && Array.isArray(items) && Array.isArray(wanted) ? alignedSet(item, items, wanted, unsent) : undefined;
    },
    leaf(shape, value, keys) {
      if (!('secrets' in shape)) return asPrimitive(shape, value) ?? value;
      return unsent || shape.secrets.writeOnly.length === 0 ? value : withNamed(shape.secrets.writeOnly, value, wantedAt(keys));
    },
  });
}

function alignedSet(shape: Shape, real: Json[], desired: Json[], unsent: boolean): Json[] {
  return inSetOrder(shape, real.map((item) => aligned(shape, item, undefined)), desired)
    .map((item, at) => aligned(shape, item, desired[at], unsent));
}

/** For each desired object in a set, the index of the real one that holds it, or else of a spare one. It may be past the end. */
export function placesIn(shape: Shape, real: readonly Json[], desired: readonly Json[]): number[] {
  const elements = Array.from({ length: Math.max(real.length, desired.length) }, (_, at) => aligned(shape, real[at] ?? dict(), undefined));
  const places = new Map(elements.map((element, at) => [element, at]));
  return inSetOrder(shape, elements, desired).slice(0, desired.length).map((element) => places.get(element) as number);
}

/** `elements` have no write-only values. */
function inSetOrder(shape: Shape, elements: readonly Json[], desired: readonly Json[]): Json[] {
  const bare = (item: Json): Json => aligned(shape, item, undefined);
  const holds = (item: Json, candidate: Json): boolean => differences(item, aligned(shape, candidate, item)).length === 0;
  const hidden = writeOnlyNames(shape);
  const index = new ItemIndex(elements.map((item) => exactLeaves(item, true, hidden)));
  const candidates = (item: Json): readonly number[] =>
    (typeof item === 'object' ? index.holding(exactLeaves(bare(item), true, hidden)) : []);
  return inOrderOf(desired, elements, candidates, holds);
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

function writeOnlyNames(root: Shape): readonly string[] {
  const namedIn = (shape: Shape): readonly string[] =>
    ('item' in shape ? namedIn(shape.item) : 'secrets' in shape ? shape.secrets.writeOnly : []);
  const inner = propertiesWithin(root, ({ writeOnly }) => !writeOnly);
  return [...namedIn(root), ...inner.flatMap(({ name, writeOnly, shape }) => (writeOnly ? [name] : namedIn(shape)))];
}

const secretProperties = oncePerObject((root: Shape) =>
  propertiesWithin(root, ({ shape }) => !isSecret(shape)).filter(({ shape }) => isSecret(shape)));

export function secretsIn(root: Shape, value: Json = null): string[] {
  return secretProperties(root).flatMap(({ steps }) => pathsAt(value, steps)).flatMap((path) => leafTexts(valueAt(value, path)));
}
