import * as path from 'node:path';
import { JsonSchema } from './types';

/** The parsers for schemas and specs. They are a program file of their own, which only those who need them load. */
export interface Documents {
  /** JSON or YAML, as plain JavaScript. `name` is for messages. Throws a `Problem`, as the others do. */
  parseDocument(content: Uint8Array, name: string): unknown;
  /** A schema with the files that it refers to folded in. */
  readSchemaFile(file: string): JsonSchema;
}

export const DOCUMENTS_FILE = 'documents.js';

/** `programs` is the directory that holds the provider. */
export function loadDocuments(programs: string): Documents {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- an import would be bundled
  return require(path.join(programs, DOCUMENTS_FILE)) as Documents;
}
