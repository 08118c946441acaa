import { LIBRARY_OPTIONS } from './schema-libraries';
import type { JsonSchema, Schema, StandardSchema } from './schema-types';
import { DiagnosticError, messageOf } from '../core/diagnostic';

export type { DesiredOf, JsonSchema, OutputsOf, Schema, StandardSchema, ValueOf } from './schema-types';

const USE_ANOTHER = 'Use zod 4.2 or later (not zod/mini), another library that implements Standard JSON Schema, or a plain JSON Schema.';

/** Some libraries' schemas are functions. */
export function isStandardSchema(schema: unknown): schema is StandardSchema {
  return (typeof schema === 'function' || (typeof schema === 'object' && schema !== null)) && '~standard' in schema;
}

/** The JSON Schema of the values that a user may write. Errors do not say whose schema it is, so the caller must add that. */
export function jsonSchemaOf(schema: Schema): JsonSchema {
  if (!isStandardSchema(schema)) return checkedJsonSchema(schema);
  const converted = convert(schema);
  if (JSON.stringify(converted) === JSON.stringify(convert(schema))) return converted;
  throw new DiagnosticError(
    'The schema has a default that is different each time',
    'Every plan would show a change. Make the property optional or read-only, and choose its value in the handler.',
  );
}

function checkedJsonSchema(schema: unknown): JsonSchema {
  if (typeof schema !== 'object' || schema === null || Array.isArray(schema)) {
    throw new DiagnosticError('The schema is missing, or is not an object', USE_ANOTHER);
  }
  const nested = nestedStandardSchema(schema, new Set());
  if (!nested) return schema as JsonSchema;
  throw new DiagnosticError(
    `The schema is a plain object that holds a library's schema at "${nested.join('.')}"`,
    'Write all of it with the library, as in z.object({ ... }), or all of it as a JSON Schema.',
  );
}

function nestedStandardSchema(node: unknown, seen: Set<unknown>): string[] | undefined {
  if (isStandardSchema(node)) return [];
  if (typeof node !== 'object' || node === null || seen.has(node)) return undefined;
  seen.add(node);
  for (const [key, child] of Object.entries(node)) {
    const path = nestedStandardSchema(child, seen);
    if (path) return [key, ...path];
  }
  return undefined;
}

function convert(schema: StandardSchema): JsonSchema {
  const { vendor, jsonSchema } = schema['~standard'];
  if (typeof jsonSchema?.input !== 'function') {
    const advice = vendor === 'valibot' ? 'Wrap it in toStandardJsonSchema(), from the package @valibot/to-json-schema.' : USE_ANOTHER;
    throw new DiagnosticError(`This ${vendor} schema cannot give a JSON Schema`, advice);
  }
  try {
    // The copy has none of the library's hidden properties.
    const text = JSON.stringify(jsonSchema.input({ target: 'draft-2020-12', libraryOptions: LIBRARY_OPTIONS[vendor] }));
    const flags = vendor === 'arktype' ? flagsIn((schema as { json?: unknown }).json) : [];
    const dropped = flags.filter((flag) => !text.includes(`"${flag}":true`));
    return { ...JSON.parse(text), ...Object.fromEntries(dropped.map((flag) => [flag, true])) };
  } catch (error) {
    throw new DiagnosticError(
      `This ${vendor} schema cannot be written as a JSON Schema`,
      `${messageOf(error).replace(/\.$/, '')}. Terraform holds only JSON values: use a string for a date, and an array for a set.`,
    );
  }
}

/**
 * The flags in the metadata of an ArkType schema. It leaves those that it does not know, such as `sensitive`, out of its JSON Schema, where
 * they must be to be refused.
 */
function flagsIn(node: unknown, isMetadata = false): string[] {
  if (typeof node !== 'object' || node === null) return [];
  return Object.entries(node).flatMap(([key, value]) => (isMetadata && value === true ? [key] : flagsIn(value, key === 'meta')));
}
