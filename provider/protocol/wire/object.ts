import { withEmptyBlockLists, withNullBlockLists } from './blocks';
import { decodeValue } from './decode';
import { encodeValue } from './encode';
import { fromStored, parseStored } from './stored';
import { objectType } from './type';
import { decodeText } from '../../core/text';
import { isAttributes } from '../convert';
import { Schema } from '../schema';
import { Attributes } from '../value';

/** The protocol's `DynamicValue`. */
export interface Packed {
  readonly msgpack: Uint8Array;
  /** The protocol lets Terraform send this in place of `msgpack`. */
  readonly json?: Uint8Array;
}

/** Reads a state or a plan, which is null where the object does not exist. */
export function unpackOrNull(packed: Packed | undefined, schema: Schema): Attributes | null {
  if (packed?.json?.length && !packed.msgpack.length) {
    if (decodeText(packed.json).trim() === 'null') return null;
    return withNullBlockLists(fromStored(parseStored({ json: packed.json }), schema), schema);
  }
  const value = packed?.msgpack.length ? decodeValue(packed.msgpack, objectType(schema)) : null;
  if (value === null || isAttributes(value)) return value && withNullBlockLists(value, schema);
  throw new Error('Terraform sent an object that is wholly unknown.');
}

export function unpack(packed: Packed | undefined, schema: Schema): Attributes {
  const attributes = unpackOrNull(packed, schema);
  if (!attributes) throw new Error('Terraform sent null in place of an object.');
  return attributes;
}

export function pack(attributes: Attributes | null, schema: Schema): Packed {
  return { msgpack: encodeValue(attributes && withEmptyBlockLists(attributes, schema), objectType(schema)) };
}
