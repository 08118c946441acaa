import { create } from '@bufbuild/protobuf';
import { encodeType } from './type';
import * as proto from '../generated/tfplugin6_pb';
import { Nested, Schema } from '../schema';

const NESTING = {
  single: proto.Schema_Object_NestingMode.SINGLE,
  list: proto.Schema_Object_NestingMode.LIST,
  set: proto.Schema_Object_NestingMode.SET,
  map: proto.Schema_Object_NestingMode.MAP,
};

export function encodeSchema(schema: Schema): proto.Schema {
  const version = BigInt(schema.version ?? 0);
  const entries = Object.entries(schema.attributes);
  const attributes = encodeAttributes(Object.fromEntries(entries.filter(([, { isBlock }]) => !isBlock)));
  const blockTypes = entries.filter(([, { isBlock }]) => isBlock).map(([typeName, { type, description }]) => ({
    typeName,
    nesting: proto.Schema_NestedBlock_NestingMode.SINGLE,
    block: { description, attributes: encodeAttributes((type as Nested).attributes) },
  }));
  const block = { version, description: schema.description, attributes, blockTypes };
  return create(proto.SchemaSchema, { version, block });
}

function encodeAttributes(attributes: Schema['attributes']): proto.Schema_Attribute[] {
  return Object.entries(attributes).map(([name, { type, ...flags }]) => create(proto.Schema_AttributeSchema, {
    name,
    ...flags,
    ...typeof type === 'object' && 'nesting' in type
      ? { nestedType: { nesting: NESTING[type.nesting], attributes: encodeAttributes(type.attributes) } }
      : { type: encodeType(type) },
  }));
}
