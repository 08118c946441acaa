import { Decimal } from './decimal';

/** JSON with exact numbers. */
export type Json = null | boolean | string | Decimal | Json[] | JsonObject;

/** Made by `record`, so that `__proto__` and `constructor` are ordinary keys. */
export interface JsonObject {
  [key: string]: Json;
}

/** An object with no prototype. */
export function record<T>(entries: Iterable<readonly [string, T]> = []): Record<string, T> {
  const result: Record<string, T> = Object.create(null);
  for (const [key, value] of entries) result[key] = value;
  return result;
}

export function mapValues<T, U>(source: Readonly<Record<string, T>>, change: (value: T, key: string) => U): Record<string, U> {
  return record(Object.entries(source).map(([key, value]) => [key, change(value, key)]));
}

export function isJsonObject(value: Json | undefined): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Decimal);
}
