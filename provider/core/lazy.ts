import { record } from './json';

/** An object whose values are each made when they are first read. A failure is not kept, so the next read throws again. */
export function lazyRecord<T>(makers: Iterable<readonly [string, () => T]>): Record<string, T> {
  const result = record<T>();
  for (const [key, make] of makers) {
    let made: { readonly value: T } | undefined;
    Object.defineProperty(result, key, { enumerable: true, configurable: true, get: () => (made ??= { value: make() }).value });
  }
  return result;
}

/** As `mapValues`, but a value of `source` is read and changed only when the result's is read. */
export function mapLazily<T, U>(source: Readonly<Record<string, T>>, change: (value: T, key: string) => U): Record<string, U> {
  return lazyRecord(Object.keys(source).map((key) => [key, () => change(source[key], key)]));
}
