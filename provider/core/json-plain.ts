import { types } from 'node:util';
import { Decimal } from './decimal';
import { dict, idText, Json } from './json';
import { MAX_DEPTH } from './limits';
import { formatPath } from './paths';

/** A global symbol, since each program file has a `Decimal` class of its own. */
const DIGITS = Symbol.for('cdktf-stateful.digits');

/** Represents, among ordinary JavaScript values, a number that a double would round. `fromPlain` accepts it. */
export function exactNumber(digits: string): object {
  return { [DIGITS]: digits };
}

/** The digits of an `exactNumber` or a `bigint`. */
export function exactDigits(value: unknown): string | undefined {
  return typeof value === 'bigint' ? String(value) : (value as { [DIGITS]?: string } | null | undefined)?.[DIGITS];
}

/** Ordinary JavaScript values. An integer beyond ±(2^53 - 1) becomes a `bigint`; a fraction becomes the nearest double. */
export function toPlain(value: Json): unknown {
  if (value instanceof Decimal) {
    const number = Number(value.text);
    return Number.isSafeInteger(number) || value.text.includes('.') ? number : BigInt(value.text);
  }
  if (value === null || typeof value !== 'object') return value;
  if (Array.isArray(value)) return value.map(toPlain);
  // Unlike an assignment, `fromEntries` makes `__proto__` an own property.
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, toPlain(member)]));
}

/** What `JSON.stringify` would write, but it takes `bigint` and refuses NaN and Infinity. Errors name the path. */
export function fromPlain(value: unknown): Json {
  const path: (string | number)[] = [];
  const ancestors = new Set<object>();

  function refuse(cause: string): never {
    throw new Error(`${path.length === 0 ? 'the value' : `the value at ${formatPath(path)}`} ${cause}`);
  }

  function convertMember(member: unknown, key: string | number): Json | undefined {
    path.push(key);
    const json = convert(member, String(key));
    path.pop();
    return json;
  }

  function convertContainer(container: object): Json {
    if (ancestors.has(container)) refuse('refers back to a value that contains it, and JSON cannot hold a cycle');
    if (ancestors.size === MAX_DEPTH) refuse(`is nested deeper than the limit of ${MAX_DEPTH} levels`);
    ancestors.add(container);
    const json = Array.isArray(container)
      ? Array.from(container, (item, index) => convertMember(item, index) ?? null)
      : dict(Object.entries(container).flatMap(([key, member]) => {
          const converted = convertMember(member, key);
          return converted === undefined ? [] : [[key, converted] as const];
        }));
    ancestors.delete(container);
    return json;
  }

  function convert(original: unknown, key: string): Json | undefined {
    const plain = simplify(original, key);
    if (plain === null || typeof plain === 'string' || typeof plain === 'boolean' || plain instanceof Decimal) return plain;
    if (typeof plain === 'number' && !Number.isFinite(plain)) refuse(`is ${plain}, which JSON has no number for`);
    if (typeof plain === 'number' || typeof plain === 'bigint') return Decimal.from(plain);
    if (typeof plain === 'object' && DIGITS in plain) return Decimal.parse(String(plain[DIGITS]));
    return typeof plain === 'object' ? convertContainer(plain) : undefined;
  }

  const json = convert(value, '');
  return json === undefined ? refuse(`is ${value === undefined ? 'undefined' : `of type ${typeof value}`}, which JSON cannot hold`) : json;
}

/** The `id` of a value that `fromPlain` refuses, if that member itself is valid. It never throws. */
export function idFromPlain(value: unknown): Json | undefined {
  let holder = value;
  try {
    holder = simplify(value, '');
  } catch {
    // Its `toJSON` throws, so its own `id` is the one that it reports.
  }
  try {
    const id = fromPlain((holder as { id?: unknown }).id);
    return idText(id) === undefined ? undefined : id;
  } catch {
    return undefined;
  }
}

/** Applies `toJSON`, and takes a primitive out of its box. */
function simplify(value: unknown, key: string): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const result: unknown = 'toJSON' in value && typeof value.toJSON === 'function' ? value.toJSON(key) : value;
  return types.isBoxedPrimitive(result) ? (result as object).valueOf() : result;
}
