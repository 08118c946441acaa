import { Decimal } from './decimal';
import { dict, isJsonObject, Json, Path } from './json';
import { DiagnosticError } from './diagnostic';

/*
 * Terraform has no unions and no recursive types, so commands are dynamic attributes, and these readers check them.
 * As in Terraform, null means absent, and a number or boolean serves as a string.
 */

export type Reader<T> = (value: Json, path: Path) => T;

export function refuse(path: Path, expectation: string): never {
  throw new DiagnosticError(`Invalid ${path.join('.')}`, `${path.join('.')} ${expectation}.`, path.slice(0, 1));
}

export const text: Reader<string> = (value, path) => {
  if (value === null || (typeof value === 'object' && !(value instanceof Decimal))) refuse(path, 'must be a string');
  return String(value).includes('\0') ? refuse(path, 'must not hold a NUL character; encode the value as base64') : String(value);
};

export const filledText: Reader<string> = (value, path) => text(value, path) || refuse(path, 'must not be empty');

export const flag: Reader<boolean> = (value, path) => (typeof value === 'boolean' ? value : refuse(path, 'must be true or false'));

export function numberWhere(holds: (value: number) => boolean, expectation: string): Reader<number> {
  return (value, path) => {
    const number = value instanceof Decimal || (typeof value === 'string' && value !== '') ? Number(String(value)) : NaN;
    return holds(number) ? number : refuse(path, `must be ${expectation}`);
  };
}

export function listOf<T>(item: Reader<T>, least = 0): Reader<T[]> {
  return (value, path) => {
    if (!Array.isArray(value) || value.length < least) refuse(path, least > 0 ? 'must be a list that is not empty' : 'must be a list');
    return value.map((element, index) => item(element, [...path, index]));
  };
}

export function mapOf<T>(item: Reader<T>, checkKey?: (key: string, path: Path) => void): Reader<Record<string, T>> {
  return (value, path) => {
    if (!isJsonObject(value)) refuse(path, 'must be a map');
    return dict(Object.entries(value).filter(([, element]) => element !== null).map(([key, element]) => {
      checkKey?.(key, path);
      return [key, item(element, [...path, key])];
    }));
  };
}

export type Fields<T> = { readonly [K in keyof T]-?: Reader<T[K]> };

/** An object in which exactly one of the fields in `oneOf`, if that is given, is set. */
export function objectOf<T>(fields: Fields<T>, oneOf: readonly (keyof T & string)[] = []): Reader<T> {
  const readers = fields as Record<string, Reader<unknown>>;
  return (value, path) => {
    if (!isJsonObject(value)) refuse(path, `must be an object${oneOf.length > 0 ? ` with one of ${oneOf.join(', ')}` : ''}`);
    const given = Object.keys(value).filter((key) => value[key] !== null);
    const stray = given.find((key) => !Object.hasOwn(readers, key));
    if (stray !== undefined) refuse(path, `has no argument "${stray}"; it takes ${Object.keys(readers).join(', ')}`);
    if (oneOf.length > 0 && oneOf.filter((key) => given.includes(key)).length !== 1) {
      refuse(path, `needs ${oneOf.length > 1 ? 'exactly one of ' : ''}${oneOf.join(', ')}`);
    }
    return Object.fromEntries(given.map((key) => [key, readers[key](value[key], [...path, key])])) as T;
  };
}
