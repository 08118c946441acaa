import { isDeepStrictEqual } from 'node:util';
import { DiagnosticError } from '../core/diagnostic';
import { Json } from '../core/json';
import { parseJson } from '../core/json-parse';
import { exactDigits, fromPlain } from '../core/json-plain';
import { writeJson } from '../core/json-write';
import { JsonSchema } from '../settings/types';

/*
 * A schema holds ordinary JavaScript numbers, so that it can be written as JSON. When that would round a keyword's value, the exact JSON
 * text is stored beside it, as in `x-exact-default` or `x-exact-maximum`.
 */

const PREFIX = 'x-exact-';
const KEYWORDS = ['default', 'const', 'enum', 'minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf'];

export const EXACT_DEFAULT = `${PREFIX}default`;
export const EXACT_CONSTRAINTS = KEYWORDS.slice(1).map((keyword) => PREFIX + keyword);

const MAX_NESTING = 1000;

/** The keywords, with a `Decimal` for each number that was rounded. */
export function withExactNumbers(keywords: JsonSchema): JsonSchema {
  const exact = KEYWORDS.flatMap((keyword) => {
    const text = keywords[PREFIX + keyword];
    // Where schemas were merged, the keyword may have come from another.
    return typeof text === 'string' && isDeepStrictEqual(JSON.parse(text), keywords[keyword]) ? [[keyword, parseJson(text)] as const] : [];
  });
  return exact.length > 0 ? { ...keywords, ...Object.fromEntries(exact) } : keywords;
}

/** The schema's `default` with every digit, or null. */
export function defaultOf(keywords: JsonSchema): Json {
  const text = keywords[EXACT_DEFAULT];
  return typeof text === 'string' ? parseJson(text) : fromPlain(keywords.default ?? null);
}

/** A copy with ordinary numbers. `exact` gets the keywords to add to each object of the copy, should it be a schema. */
export function plainCopy(document: unknown, name: string, exact: Map<unknown, JsonSchema>): unknown {
  let rounded = 0;
  const copy = (value: unknown, depth: number): unknown => {
    if (value === null || (typeof value !== 'object' && typeof value !== 'bigint')) return value;
    const digits = exactDigits(value);
    if (digits !== undefined) {
      rounded++;
      return Number(digits);
    }
    if (depth > MAX_NESTING) {
      throw new DiagnosticError(`Cannot use ${name}`, `It contains itself, or has over ${MAX_NESTING} levels. Write recursion with $ref.`);
    }
    if (value instanceof Date) return value.toJSON();
    if (Array.isArray(value)) return value.map((item) => copy(item, depth + 1));
    const result: Record<string, unknown> = { ...value as object };
    for (const key of Object.keys(result)) {
      const [member, before] = [result[key], rounded];
      result[key] = copy(member, depth + 1);
      if (rounded === before || !KEYWORDS.includes(key)) continue;
      exact.set(result, { ...exact.get(result), [PREFIX + key]: writeJson(fromPlain(member)) });
    }
    return result;
  };
  return copy(document, 0);
}
