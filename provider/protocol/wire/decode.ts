import { Decoder, ExtData } from '@msgpack/msgpack';
import { decodeNumber } from './number';
import { decodeType } from './type';
import { dict } from '../../core/json';
import { messageOf } from '../../core/diagnostic';
import { Type, Typed, Unknown, Value } from '../value';

/** The library refuses the key `__proto__`, so each key gets a prefix until it is in an object with no prototype. */
const KEY_PREFIX = '.';

const DECODER = new Decoder({
  useBigInt64: true,
  // The library's own decoder drops a leading U+FEFF from long strings.
  rawStrings: true,
  keyDecoder: {
    canBeCached: () => true,
    decode: (bytes, offset, length) => KEY_PREFIX + (bytes as Buffer).toString('utf8', offset, offset + length),
  },
});

/** Reads Terraform's msgpack form of a value of the type. */
export function decodeValue(bytes: Uint8Array, type: Type): Value {
  return fromWire(readable(() => DECODER.decode(bufferOf(bytes))), type);
}

function readable<T>(read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw new Error(`Terraform sent a value that cannot be read: ${messageOf(cause)}`, { cause });
  }
}

function fromWire(wire: unknown, type: Type | undefined): Value {
  if (wire === null) return null;
  if (wire instanceof ExtData && ArrayBuffer.isView(wire.data)) return new Unknown({ type: wire.type, data: Uint8Array.from(wire.data) });

  if (ArrayBuffer.isView(wire)) {
    if (type === 'string') return textOf(wire);
    if (type === 'number') return decodeNumber(textOf(wire));
  } else if (typeof wire === 'number' || typeof wire === 'bigint') {
    if (type === 'number') return decodeNumber(wire);
  } else if (typeof wire === 'boolean') {
    if (type === 'bool') return wire;
  } else if (Array.isArray(wire)) {
    if (type === 'dynamic' && ArrayBuffer.isView(wire[0])) {
      const text = textOf(wire[0]);
      const actual = readable(() => decodeType(text));
      return new Typed(actual, fromWire(wire[1], actual));
    }
    if (typeof type === 'object' && type[0] === 'tuple' && type[1].length === wire.length) {
      return wire.map((item, index) => fromWire(item, type[1][index]));
    }
    if (typeof type === 'object' && (type[0] === 'list' || type[0] === 'set')) return wire.map((item) => fromWire(item, type[1]));
  } else if (typeof wire === 'object' && typeof type === 'object' && (type[0] === 'map' || type[0] === 'object')) {
    const members = dict<Value>();
    for (const prefixed of Object.keys(wire)) {
      const key = prefixed.slice(KEY_PREFIX.length);
      members[key] = fromWire((wire as Record<string, unknown>)[prefixed], type[0] === 'object' ? type[1][key] : type[1]);
    }
    return members;
  }
  throw new Error('Terraform sent a value that does not match the schema.');
}

function textOf(bytes: ArrayBufferView): string {
  return bufferOf(bytes).toString();
}

function bufferOf(bytes: ArrayBufferView): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
