import { Decimal } from './decimal';

/** JSON with exact numbers. */
export type Json = null | boolean | string | Decimal | Json[] | JsonObject;

/** Made by `dict`, so that `__proto__` and `constructor` are ordinary keys. */
export interface JsonObject {
  [key: string]: Json;
}

/** Keys and indexes, from the outside in. For Terraform, the first is an attribute's name. */
export type Path = readonly (string | number)[];

/** An object with no prototype. */
export function dict<T>(entries: Iterable<readonly [string, T]> = []): Record<string, T> {
  const result: Record<string, T> = Object.create(null);
  for (const [key, value] of entries) result[key] = value;
  return result;
}

export function mapValues<T, U>(source: Readonly<Record<string, T>>, change: (value: T, key: string) => U): Record<string, U> {
  const result = dict<U>();
  for (const key of Object.keys(source)) result[key] = change(source[key], key);
  return result;
}

export function isJsonObject(value: Json | undefined): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Decimal);
}

export function equalJson(left: Json | undefined, right: Json | undefined): boolean {
  if (left instanceof Decimal) return right instanceof Decimal && left.text === right.text;
  if (Array.isArray(left)) {
    return Array.isArray(right) && left.length === right.length && left.every((item, index) => equalJson(item, right[index]));
  }
  if (!isJsonObject(left) || !isJsonObject(right)) return left === right;
  const keys = Object.keys(left);
  return keys.length === Object.keys(right).length && keys.every((key) => equalJson(left[key], right[key]));
}

/** The value without the keys and items, at any depth, that `isDropped` accepts. */
export function pruned(value: Json, isDropped: (path: Path, part: Json) => boolean, path: Path = []): Json {
  const kept = <K extends string | number>(entries: [K, Json][]): [K, Json][] => entries
    .filter(([key, part]) => !isDropped([...path, key], part)).map(([key, part]) => [key, pruned(part, isDropped, [...path, key])]);
  if (Array.isArray(value)) return kept([...value.entries()]).map(([, item]) => item);
  return isJsonObject(value) ? dict(kept(Object.entries(value))) : value;
}

/** The text of every string and number in a value. */
export function leafTexts(value: Json | undefined): string[] {
  if (typeof value === 'string' || value instanceof Decimal) return [String(value)];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(leafTexts) : [];
}

/** The value as an object's ID, if it can be one. */
export function idText(value: Json | undefined): string | undefined {
  return (typeof value === 'string' && value !== '') || value instanceof Decimal ? String(value) : undefined;
}
