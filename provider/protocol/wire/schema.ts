import type { MessageInitShape } from '@bufbuild/protobuf';
import { encodeType } from './type';
import {
  type Schema_AttributeSchema, Schema_NestedBlock_NestingMode as BlockNesting, Schema_Object_NestingMode as Nesting, type SchemaSchema,
} from '../generated/tfplugin6_pb';
import { Nested, Schema } from '../schema';

const NESTING = {
  single: Nesting.SINGLE,
  list: Nesting.LIST,
  set: Nesting.SET,
  map: Nesting.MAP,
};

export function encodeSchema(schema: Schema): MessageInitShape<typeof SchemaSchema> {
  const version = BigInt(schema.version ?? 0);
  const entries = Object.entries(schema.attributes);
  const attributes = encodeAttributes(Object.fromEntries(entries.filter(([, { isBlock }]) => !isBlock)));
  const blockTypes = entries.filter(([, { isBlock }]) => isBlock).map(([typeName, { type, description }]) => ({
    typeName,
    nesting: BlockNesting.SINGLE,
    block: { description, attributes: encodeAttributes((type as Nested).attributes) },
  }));
  const block = { version, description: schema.description, attributes, blockTypes };
  return { version, block };
}

function encodeAttributes(attributes: Schema['attributes']): MessageInitShape<typeof Schema_AttributeSchema>[] {
  return Object.entries(attributes).map(([name, { type, ...flags }]) => ({
    name,
    ...flags,
    ...typeof type === 'object' && 'nesting' in type
      ? { nestedType: { nesting: NESTING[type.nesting], attributes: encodeAttributes(type.attributes) } }
      : { type: encodeType(type) },
  }));
}
