import { Encoder, ExtData } from '@msgpack/msgpack';
import { encodeNumber } from './number';
import { encodeType, MAX_WIRE_DEPTH, normalName, wellFormed } from './type';
import { Decimal } from '../../core/decimal';
import { dict } from '../../core/json';
import { inferType, isAttributes } from '../convert';
import { Type, Typed, Unknown, Value } from '../value';

const PLAIN_UNKNOWN = { type: 0, data: Uint8Array.of(0) };
const ENCODER = new Encoder({ maxDepth: MAX_WIRE_DEPTH });

/**
 * Writes Terraform's msgpack form of a value of the type.
 * A missing attribute is null; a plain value at a dynamic position gets its type inferred.
 */
export function encodeValue(value: Value, type: Type): Uint8Array {
  return ENCODER.encode(toWire(value, type, ''));
}

/** `attribute` is the top-level name, for errors. Keys below it may be sensitive. */
function toWire(value: Value, type: Type, attribute: string): unknown {
  if (value === null) return null;
  if (value instanceof Unknown) {
    const extension = value.extension ?? PLAIN_UNKNOWN;
    return new ExtData(extension.type, extension.data);
  }
  if (type === 'dynamic') {
    const typed = value instanceof Typed ? value : new Typed(inferType(value), value);
    return [encodeType(typed.type), toWire(typed.value, typed.type, attribute)];
  }
  if (value instanceof Typed) return toWire(value.value, type, attribute);

  if (typeof type === 'string') {
    if (type === 'string' && typeof value === 'string') return wellFormed(value);
    if (type === 'number' && value instanceof Decimal) return encodeNumber(value);
    if (type === 'bool' && typeof value === 'boolean') return value;
  } else if (Array.isArray(value)) {
    if (type[0] === 'list' || type[0] === 'set') return value.map((item) => toWire(item, type[1], attribute));
    if (type[0] === 'tuple' && type[1].length === value.length) return value.map((item, index) => toWire(item, type[1][index], attribute));
  } else if (isAttributes(value)) {
    const members = dict<unknown>();
    if (type[0] === 'map') {
      for (const key of Object.keys(value)) members[normalName(key)] = toWire(value[key], type[1], attribute);
      return members;
    }
    if (type[0] === 'object') {
      for (const name of Object.keys(type[1])) {
        members[normalName(name)] = toWire(Object.hasOwn(value, name) ? value[name] ?? null : null, type[1][name], attribute || name);
      }
      return members;
    }
  }
  const expected = typeof type === 'string' ? type : type[0];
  throw new Error(`The provider made a value for "${attribute}" that does not fit its type: expected ${expected}.`);
}
