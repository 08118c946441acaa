import { Discovery } from './discovery';
import { Security } from './security';
import { Hints } from './hints';
import type { SchemaSource } from './references';
import { loadCompanion } from '../core/entry';
import { OpenApiGet, OpenApiSelection, OpenApiType } from '../settings/rest/spec';
import { Supplied } from '../settings/rest/parameters';
import { JsonSchema } from '../settings/types';

/** The parsers for schemas and specs. They are bundled as a separate file, which is loaded only when needed. */
export interface Documents {
  /** JSON or YAML, as plain JavaScript. `name` is for messages. Throws a `DiagnosticError`, as the others do. */
  parseDocument(content: Uint8Array, name: string): unknown;
  /** A schema with the files that it refers to folded in. */
  readSchemaFile(file: string): JsonSchema;
  /** The same for an inline schema, whose paths are relative to `directory`. `content` is the document that holds it. */
  resolveSchema(schema: unknown, name: string, directory: string, content?: Uint8Array): JsonSchema;
  /** One file, with its references as they are written. */
  readSource(file: string): SchemaSource;
  /** One collection of an OpenAPI spec, as a schema and the operations on it. */
  readOpenApi(file: string, selection: OpenApiSelection, supplied?: Supplied): OpenApiType;
  /** Reads the files now, and leaves the rest of `readOpenApi` to the function that it gives. */
  prepareOpenApi(file: string, selection: OpenApiSelection, supplied?: Supplied): () => OpenApiType;
  /** One GET of an OpenAPI spec, as a data source. `supplied` names the query parameters that the connection sends. */
  readGet(file: string, selection: OpenApiSelection, supplied: readonly string[]): OpenApiGet;
  /** A type for everything in an OpenAPI spec that can be managed. `baseUrl` takes the place of the spec's own. */
  discoverTypes(file: string, baseUrl?: string): Discovery;
  /** The ways to log in that an OpenAPI spec offers. */
  readSecurity(file: string, overlayFile?: string): Security;
  /** The names under which an OpenAPI spec's security schemes send keys. */
  readKeyNames(file: string, overlayFile?: string): string[];
  /** The examples and formats that an OpenAPI spec has for one collection. */
  readHints(file: string, selection: OpenApiSelection): Hints;
  /** The archive of a bundle. It is here for synth, whose own code is not bundled, and so cannot import the library for ignore rules. */
  packBundle(directory: string, outdir?: string): Buffer;
}

export function loadDocuments(programs: string): Documents {
  return loadCompanion(programs, 'documents.js') as Documents;
}
