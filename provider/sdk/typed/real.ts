import { SetIndex } from './set-index';
import { asPrimitive, mapItems } from './values';
import { isJsonObject, Json, JsonObject, leafTexts, mapValues, record } from '../../core/json';
import { writeJson } from '../../core/json-write';
import { hasSecrets, isSecret, ObjectShape, Shape } from '../../schema/shape';
import { differences } from '../../engine/compare';
import { expectObject, Kind } from '../../engine/kinds';

export function typedKind(shape: ObjectShape): Kind {
  return {
    raw: false,
    outputs: true,
    accept: (real, desired) => aligned(shape, expectObject(real), desired),
    sensitiveTexts: hasSecrets(shape) ? (value): string[] => secretsIn(shape, value) : undefined,
  };
}

/**
 * What read gave, as the schema has it compared: write-only values never drift, and a set has no order.
 * With `unsent`, write-only values are null, as for an object that has never been given them.
 */
export function aligned(shape: Shape, real: Json, desired: Json | undefined, unsent = false): Json {
  const wanted = (key: string | number): Json | undefined => (desired as JsonObject | null | undefined)?.[key];
  if (shape.kind === 'object' && isJsonObject(real)) {
    const declared = shape.properties.filter(({ name, writeOnly }) => writeOnly || real[name] !== undefined)
      .map(({ name, writeOnly, shape: child }): [string, Json] => {
        if (writeOnly) return [name, unsent ? null : wanted(name) ?? null];
        return [name, aligned(child, real[name], wanted(name), unsent)];
      });
    return record([...Object.entries(real), ...declared]);
  }
  if (shape.kind === 'set' && Array.isArray(real) && Array.isArray(desired)) {
    const bare = (item: Json): Json => aligned(shape.item, item, undefined);
    const holds = (item: Json, candidate: Json): boolean => differences(item, aligned(shape.item, candidate, item)).length === 0;
    const elements = real.map(bare);
    const byContent = new SetIndex(elements, { ignored: new Set(writeOnlyNames(shape.item)), unordered: true });
    const ordered = inOrderOf(desired, elements, (item) => byContent.holding(bare(item)), holds);
    return ordered.map((item, index) => aligned(shape.item, item, desired[index], unsent));
  }
  if ('item' in shape && (Array.isArray(real) || isJsonObject(real))) {
    return mapItems(real, (item, key) => aligned(shape.item, item as Json, wanted(key), unsent)) as Json;
  }
  if ('secrets' in shape) return unsent || shape.secrets.writeOnly.length === 0 ? real : withNamed(shape.secrets.writeOnly, real, desired);
  return real === null ? null : asPrimitive(shape, real) ?? real;
}

/** `real`, with what `desired` has under these keys, at any depth. */
function withNamed(names: readonly string[], real: Json, desired: Json | undefined): Json {
  if (Array.isArray(real) && Array.isArray(desired)) return real.map((item, index) => withNamed(names, item, desired[index]));
  if (!isJsonObject(real) || !isJsonObject(desired)) return real;
  return record([
    ...Object.entries(mapValues(real, (item, key) => withNamed(names, item, desired[key]))),
    ...Object.entries(desired).filter(([key]) => names.includes(key)),
  ]);
}

function writeOnlyNames(shape: Shape): readonly string[] {
  if ('item' in shape) return writeOnlyNames(shape.item);
  if (shape.kind !== 'object') return 'secrets' in shape ? shape.secrets.writeOnly : [];
  return shape.properties.flatMap(({ name, writeOnly, shape: child }) => (writeOnly ? [name] : writeOnlyNames(child)));
}

/** Puts each real element at the place of a desired one that it holds, for as many as can be. The others fill the gaps. */
function inOrderOf(
  desired: readonly Json[],
  real: readonly Json[],
  candidatesFor: (desired: Json) => readonly number[],
  holds: (desired: Json, real: Json) => boolean,
): Json[] {
  const byText = new Map(real.map((item, index) => [writeJson(item), index]));
  const places = new Map<number, number>();
  // An element that has a place keeps one, so each list of candidates is searched from its first free element.
  const starts = new Map<readonly number[], number>();
  const firstFree = (candidates: readonly number[], fits: (index: number) => boolean): number | undefined => {
    let at = starts.get(candidates) ?? 0;
    while (places.has(candidates[at])) at++;
    starts.set(candidates, at);
    while (at < candidates.length && (places.has(candidates[at]) || !fits(candidates[at]))) at++;
    return candidates[at];
  };
  // A search that fails changes nothing, so what it has tried is of no use to the next one either.
  const tried = new Set<number>();
  const assign = (place: number): boolean => {
    const item = desired[place];
    const fits = (index: number): boolean => holds(item, real[index]);
    const displaces = (index: number): boolean =>
      places.has(index) && !tried.has(index) && fits(index) && tried.add(index) && assign(places.get(index) as number);
    let found = byText.get(writeJson(item));
    if (found === undefined || places.has(found)) {
      const candidates = typeof item === 'object' ? candidatesFor(item) : [];
      found = firstFree(candidates, fits) ?? candidates.find(displaces);
    }
    if (found !== undefined) places.set(found, place);
    return found !== undefined;
  };
  desired.forEach((_, place) => assign(place) && tried.clear());
  const placed = new Map([...places].map(([index, place]) => [place, real[index]]));
  const others = real.filter((_, index) => !places.has(index));
  return [...desired.flatMap((_, place) => (placed.has(place) ? [placed.get(place) as Json] : others.splice(0, 1))), ...others];
}

function secretsIn(shape: Shape, value: Json | undefined): string[] {
  if (typeof value !== 'object' || value === null) return [];
  if ('item' in shape) return Object.values(value).flatMap((item: Json) => secretsIn(shape.item, item));
  if (shape.kind !== 'object' || !isJsonObject(value)) return [];
  return shape.properties.flatMap(({ name, shape: child }) =>
    (isSecret(child) ? leafTexts(value[name]) : secretsIn(child, value[name])));
}
