import { DiagnosticError } from '../core/diagnostic';
import { Json } from '../core/json';
import { parseJson } from '../core/json-parse';
import { exactDigits, fromPlain } from '../core/json-plain';
import { writeJson } from '../core/json-write';
import { JsonSchema } from '../core/types';

/**
 * A schema holds ordinary numbers, so that it can be written as JSON and given to a validator.
 * A `default` that this would round has its JSON text beside it, under this keyword.
 */
export const EXACT_DEFAULT = 'x-exact-default';

const MAX_NESTING = 1000;

/** The schema's `default` with every digit, or null. */
export function defaultOf(keywords: JsonSchema): Json {
  const text = keywords[EXACT_DEFAULT];
  return typeof text === 'string' ? parseJson(text) : fromPlain(keywords.default ?? null);
}

/** A copy with ordinary numbers. `exactDefaults` gets the JSON text of each `default` that was rounded, by the object that has it. */
export function plainCopy(document: unknown, name: string, exactDefaults: Map<unknown, string>): unknown {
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
      if (key === 'default' && rounded > before) exactDefaults.set(result, writeJson(fromPlain(member)));
    }
    return result;
  };
  return copy(document, 0);
}
