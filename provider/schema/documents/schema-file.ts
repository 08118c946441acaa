import { parseText, readText, textOf } from './parse';
import { JsonSchema } from '../../settings/types';
import { resolveReferences, SchemaSource } from '../references';

/** A document whose every `$ref` is a JSON pointer within it, with the files that it refers to folded in. */
export function readSchemaFile(file: string): JsonSchema {
  return resolveReferences(readSource(file), readSource);
}

/** The same for a schema that has no file of its own. `content` is the document that holds it, in which errors find their line. */
export function resolveSchema(value: unknown, name: string, directory: string, content?: Uint8Array): JsonSchema {
  return resolveReferences({ value, name, text: content && textOf(content, name), location: { directory } }, readSource);
}

export function readSource(file: string): SchemaSource {
  const text = readText(file);
  return { value: parseText(text, file), name: file, text, location: { file } };
}
