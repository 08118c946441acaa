import { isJsonObject, Json, Path } from './json';

/*
 * `replace_on` and `ignore_drift` list keys of the desired value. A key that is not there as written
 * may name a nested one, with dots: `spec.region`.
 */

export function namesPath(key: string, path: Path): boolean {
  return key === path.join('.');
}

/** What stands under a key, or null. `isOpaque` says which values cannot be looked into; they are given whole. */
function valueAtKey<T>(value: T, key: string, isOpaque: (value: T) => boolean = () => false): T | null {
  if (isOpaque(value)) return value;
  if (!isJsonObject(value as Json)) return null;
  const children = value as Record<string, T>;
  if (Object.hasOwn(children, key)) return children[key] ?? null;
  const dot = key.indexOf('.');
  const head = key.slice(0, dot);
  return dot > 0 && Object.hasOwn(children, head) ? valueAtKey(children[head], key.slice(dot + 1), isOpaque) : null;
}

/** The part of a desired value that cannot change in place: all of it, when nothing can update. */
export function identityOf<T>(
  desired: T,
  replaceOn: readonly string[] | 'all',
  isOpaque?: (value: T) => boolean,
): (T | null)[] {
  return replaceOn === 'all' ? [desired] : replaceOn.map((key) => valueAtKey(desired, key, isOpaque));
}
