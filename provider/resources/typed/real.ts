import { isSecret } from './schema';
import { asPrimitive, mapItems, matching } from './values';
import { isJsonObject, Json, JsonObject, leafTexts, record } from '../../contract/json';
import { writeJson } from '../../contract/json-write';
import { ObjectShape, Shape } from '../../contract/schema/shape';
import { expectObject, Kind } from '../../lifecycle/kinds';

export function typedKind(shape: ObjectShape): Kind {
  return {
    raw: false,
    outputs: true,
    accept: (real, desired) => aligned(shape, expectObject(real), desired),
    hidden: hasSecrets(shape) ? (value): string[] => secretsIn(shape, value) : undefined,
  };
}

/** What read gave, as the schema has it compared: write-only values never drift, and a set has no order. */
function aligned(shape: Shape, real: Json, desired: Json | undefined): Json {
  const wanted = (key: string | number): Json | undefined => (desired as JsonObject | null | undefined)?.[key];
  if (shape.kind === 'object' && isJsonObject(real)) {
    const declared = shape.properties.filter(({ name, writeOnly }) => writeOnly || real[name] !== undefined);
    return record([
      ...Object.entries(real),
      ...declared.map(
        ({ name, writeOnly, shape: child }) =>
          [name, writeOnly ? (wanted(name) ?? null) : aligned(child, real[name], wanted(name))] as const,
      ),
    ]);
  }
  if (shape.kind === 'set' && Array.isArray(real) && Array.isArray(desired)) {
    return inOrderOf(
      desired,
      real.map((item) => aligned(shape.item, item, undefined)),
    ).map((item, index) => aligned(shape.item, item, desired[index]));
  }
  if ('item' in shape && (Array.isArray(real) || isJsonObject(real))) {
    return mapItems(real, (item, key) => aligned(shape.item, item as Json, wanted(key))) as Json;
  }
  return real === null ? null : asPrimitive(shape, real) ?? real;
}

function inOrderOf(desired: readonly Json[], real: readonly Json[]): Json[] {
  // Exact matches are found by their text, which keeps a large set of strings linear.
  const rest = new Map(real.map((item) => [writeJson(item), item]));
  const take = (item: Json | undefined): Json | undefined => (item !== undefined && rest.delete(writeJson(item)) ? item : undefined);
  const found = desired
    .map(take)
    .map((item, index) => item ?? take(matching(desired[index], isJsonObject(desired[index]) ? [...rest.values()] : [])));
  const others = [...rest.values()];
  return [...found.flatMap((item) => (item === undefined ? others.splice(0, 1) : [item])), ...others];
}

function secretsIn(shape: Shape, value: Json | undefined): string[] {
  if (typeof value !== 'object' || value === null) return [];
  if ('item' in shape) return Object.values(value).flatMap((item: Json) => secretsIn(shape.item, item));
  if (shape.kind !== 'object' || !isJsonObject(value)) return [];
  return shape.properties.flatMap(({ name, shape: child }) =>
    (isSecret(child) ? leafTexts(value[name]) : secretsIn(child, value[name])));
}

function hasSecrets(shape: Shape): boolean {
  if ('item' in shape) return hasSecrets(shape.item);
  return isSecret(shape) || (shape.kind === 'object' && shape.properties.some((property) => hasSecrets(property.shape)));
}
