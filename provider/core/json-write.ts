import { Decimal } from './decimal';
import { Json } from './json';
import { sha256 } from './sha256';

const ESCAPED_BY_GO = /[<>&\u2028\u2029]/g;

/** Compact, with keys sorted by their UTF-8 bytes and only the escapes that JSON needs. */
export function writeJson(value: Json): string {
  if (value instanceof Decimal) return value.text;
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(writeJson).join(',')}]`;
  return `{${Object.keys(value).sort(byCodePoint).map((key) => `${JSON.stringify(key)}:${writeJson(value[key])}`).join(',')}}`;
}

/** The hex SHA-256 of the value as Go's `encoding/json` writes it, since Go 1.22. */
export function hashOf(value: Json): string {
  return sha256(writeJson(value).replace(ESCAPED_BY_GO, escapeUnit));
}

/** The `\uXXXX` escape of one UTF-16 code unit. */
export function escapeUnit(unit: string): string {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** The order of UTF-8 bytes. JavaScript's own differs: it puts emoji before U+E000 to U+FFFF. */
function byCodePoint(left: string, right: string): number {
  let index = 0;
  while (index < left.length && left.charCodeAt(index) === right.charCodeAt(index)) index++;
  return (left.codePointAt(index) ?? -1) - (right.codePointAt(index) ?? -1);
}
