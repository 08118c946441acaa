import type { MessageInitShape } from '@bufbuild/protobuf';
import { encodeType } from './type';
import {
  type Schema_AttributeSchema, type Schema_BlockSchema, Schema_NestedBlock_NestingMode as BlockNesting,
  Schema_Object_NestingMode as Nesting, type SchemaSchema,
} from '../generated/tfplugin6_pb';
import { isNested, Nested, Schema } from '../schema';

const NESTING = {
  single: Nesting.SINGLE,
  list: Nesting.LIST,
  set: Nesting.SET,
  map: Nesting.MAP,
};

const BLOCK_NESTING: Partial<Record<Nested['nesting'], BlockNesting>> = {
  single: BlockNesting.SINGLE,
  list: BlockNesting.LIST,
  set: BlockNesting.SET,
};

export function encodeSchema(schema: Schema): MessageInitShape<typeof SchemaSchema> {
  const version = BigInt(schema.version ?? 0);
  return { version, block: { version, ...encodeBlock(schema, false) } };
}

/** A block cannot be sensitive, so each attribute in a sensitive one is. */
function encodeBlock({ description, deprecation, attributes }: Schema, isSensitive: boolean): MessageInitShape<typeof Schema_BlockSchema> {
  const entries = Object.entries(attributes).map(([name, each]) => [name, isSensitive ? { ...each, sensitive: true } : each] as const);
  return {
    description,
    ...encodeDeprecation(deprecation),
    attributes: encodeAttributes(Object.fromEntries(entries.filter(([, { isBlock }]) => !isBlock))),
    blockTypes: entries.filter(([, { isBlock }]) => isBlock).map(([typeName, block]) => {
      const { nesting, attributes: inner } = block.type as Nested;
      return {
        typeName,
        nesting: BLOCK_NESTING[nesting],
        minItems: BigInt(block.minItems ?? 0),
        maxItems: BigInt(block.maxItems ?? 0),
        block: encodeBlock({ ...block, attributes: inner }, block.sensitive === true),
      };
    }),
  };
}

function encodeDeprecation(text: string | undefined): { deprecated?: boolean; deprecationMessage?: string } {
  return text === undefined ? {} : { deprecated: true, deprecationMessage: text };
}

function encodeAttributes(attributes: Schema['attributes']): MessageInitShape<typeof Schema_AttributeSchema>[] {
  return Object.entries(attributes).map(([name, { type, deprecation, ...flags }]) => ({
    name,
    ...flags,
    ...encodeDeprecation(deprecation),
    ...isNested(type)
      ? { nestedType: { nesting: NESTING[type.nesting], attributes: encodeAttributes(type.attributes) } }
      : { type: encodeType(type) },
  }));
}
