import { dict } from './json';

/** Calls `make` when its result is first needed. A failure is not kept, so the next call throws again. */
export function once<T>(make: () => T): () => T {
  let made: { readonly value: T } | undefined;
  return () => (made ??= { value: make() }).value;
}

/** Calls `make` once for each object. Neither the object nor the result may be changed afterwards. */
export function oncePerObject<K extends object, T>(make: (key: K) => T): (key: K) => T {
  const made = new WeakMap<K, T>();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key) as T;
  };
}

const MOST_KEPT_CHARACTERS = 2_000_000;
/** A shorter text counts as this long, which limits their number. */
const LEAST_CHARACTERS = 2000;

/** Keeps the results of `make` for recent texts. They must not be changed afterwards. */
export function oncePerText<T>(make: (text: string) => T): (text: string) => T {
  const made = new Map<string, T>();
  let kept = 0;
  return (text) => {
    if (text.length > MOST_KEPT_CHARACTERS) return make(text);
    if (made.has(text)) return made.get(text) as T;
    const [result, size] = [make(text), Math.max(text.length, LEAST_CHARACTERS)];
    if ((kept += size) > MOST_KEPT_CHARACTERS) {
      made.clear();
      kept = size;
    }
    made.set(text, result);
    return result;
  };
}

/** An object whose values are each made when they are first read. */
export function lazyRecord<T>(makers: Iterable<readonly [string, () => T]>): Record<string, T> {
  const result = dict<T>();
  for (const [key, make] of makers) Object.defineProperty(result, key, { enumerable: true, configurable: true, get: once(make) });
  return result;
}

/** As `mapValues`, but a value of `source` is read and changed only when the result's is read. */
export function mapLazily<T, U>(source: Readonly<Record<string, T>>, change: (value: T, key: string) => U): Record<string, U> {
  return lazyRecord(Object.keys(source).map((key) => [key, () => change(source[key], key)]));
}

/** As `{ ...first, ...second }`, but it reads no value until the result's is read. */
export function mergeLazily<T>(...sources: readonly Readonly<Record<string, T>>[]): Record<string, T> {
  return lazyRecord(sources.flatMap((source) => Object.keys(source).map((key) => [key, (): T => source[key]] as const)));
}

/** Has each value of `source` under each of the prefixes, and reads none until the result's is read. */
export function withPrefixes<T>(prefixes: readonly string[], source: Readonly<Record<string, T>>): Record<string, T> {
  return lazyRecord(prefixes.flatMap((prefix) => Object.keys(source).map((key) => [prefix + key, (): T => source[key]] as const)));
}
