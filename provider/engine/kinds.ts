import { isTextOf } from './drift/rewrites';
import { Decimal } from '../core/decimal';
import { fix } from '../core/diagnostic';
import { dict, idText, isJsonObject, Json, JsonObject } from '../core/json';
import { HandlerError } from '../handlers/handler';

/** What sort of value an object has. */
export interface Kind {
  /** Commands get and give raw text instead of JSON. */
  readonly raw: boolean;
  /** Create and update can report outputs. */
  readonly outputs: boolean;
  /** Checks what read gave, and converts it to the form that is compared with `desired`. */
  accept(real: Json, desired: Json): Json;
  /** The text of each sensitive part of a value, for a kind whose schema marks such parts. */
  sensitiveTexts?(value: Json): string[];
}

export const STRING: Kind = {
  raw: true,
  outputs: false,
  accept: (real, desired) => (printsAs(String(desired), String(real)) ? desired : real),
};

/** Whether read's output is the value, with or without one more line ending. */
export function printsAs(value: string, printed: string): boolean {
  // Decoding drops a byte-order mark, which may be part of the value.
  const [wanted, found] = [value, printed.normalize()].map((text) => text.replace(/^\uFEFF/, ''));
  return ['', '\n', '\r\n'].some((ending) => found === wanted + ending);
}

export const MAP: Kind = {
  raw: false,
  outputs: false,
  accept(real, desired) {
    const wanted = isJsonObject(desired) ? desired : dict<Json>();
    return dict(Object.entries(expectObject(real)).filter(([, value]) => value !== null).map(([key, value]) => {
      if (value instanceof Decimal) return [key, isTextOf(wanted[key] ?? null, value) ? wanted[key] : value.text];
      if (typeof value !== 'object') return [key, String(value)];
      throw new HandlerError(`The key ${JSON.stringify(key)} holds ${describe(value)}, but a map holds only strings`, {
        fix: 'Print that key as a string or leave it out, or use StatefulObject for nested values.',
      });
    }));
  },
};

export const OBJECT: Kind = {
  raw: false,
  outputs: true,
  accept: (real, desired) => (isJsonObject(desired) || real === null ? expectObject(real) : real),
};

/** For a result that is never compared, such as that of a query. */
export const ANY: Kind = { raw: false, outputs: false, accept: (real) => real };

/** The ID that create reported, which may be a number. */
export function idIn(outputs: JsonObject | undefined): string | undefined {
  return idText(outputs?.id);
}

export function expectObject(value: Json): Record<string, Json> {
  if (isJsonObject(value)) return value;
  throw new HandlerError(`The result is ${describe(value)}, not a JSON object`, {
    fix: [
      'Give one object, such as {"key": "value"}.',
      value === null && fix('goneExitCodes', 'To say that the object does not exist, exit with a gone exit code (44 by default).'),
    ],
  });
}

function describe(value: Json): string {
  if (value === null) return 'null';
  if (Array.isArray(value)) return 'an array';
  if (value instanceof Decimal) return 'a number';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}
