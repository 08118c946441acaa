import { Decimal } from './decimal';
import { isJsonObject, Json } from './json';
import { oncePerText } from './lazy';
import { sha256 } from './sha256';

const ESCAPED_BY_GO = /[<>&\u2028\u2029]/g;
/** Text that is written as it is, with one byte for each character. */
const PLAIN_TEXT = /^[ !#-[\]-~]*$/;
const PIECE_LENGTH = 16_384;

/** Compact, with keys sorted by their UTF-8 bytes and only the escapes that JSON needs. */
export function writeJson(value: Json): string {
  if (typeof value === 'string' && PLAIN_TEXT.test(value)) return `"${value}"`;
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  if (value instanceof Decimal) return value.text;
  if (Array.isArray(value)) return `[${value.map(writeJson).join(',')}]`;
  let members = '';
  for (const key of Object.keys(value).sort(byCodePoint)) members += `${members && ','}${writeJson(key)}:${writeJson(value[key])}`;
  return `{${members}}`;
}

/** The number of bytes in `writeJson(value)`. It makes no copy of the value, which may be huge. */
export function jsonBytes(value: Json): number {
  if (Array.isArray(value)) return Math.max(value.reduce<number>((bytes, item) => bytes + jsonBytes(item) + 1, 1), 2);
  if (isJsonObject(value)) {
    return Math.max(Object.keys(value).reduce((bytes, key) => bytes + jsonBytes(key) + jsonBytes(value[key]) + 2, 1), 2);
  }
  if (typeof value !== 'string') return writeJson(value).length;
  if (PLAIN_TEXT.test(value)) return value.length + 2;
  let bytes = 2;
  for (let start = 0, end = 0; start < value.length; start = end) {
    // A piece must not end within a surrogate pair.
    end = start + PIECE_LENGTH + ((value.codePointAt(start + PIECE_LENGTH - 1) ?? 0) > 0xffff ? 1 : 0);
    bytes += Buffer.byteLength(JSON.stringify(value.slice(start, end))) - 2;
  }
  return bytes;
}

/** The hex SHA-256 of the value as Go's `encoding/json` writes it, since Go 1.22. */
export function hashOf(value: Json): string {
  return hashOfText(writeJson(value));
}

/** The same keys, IDs and values come up again and again. */
const hashOfText = oncePerText((text) => sha256(text.replace(ESCAPED_BY_GO, escapeUnit)));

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
