import { packBundle } from './core/bundle/pack';
import { discoverTypes } from './rest/discover/discover';
import { readGet } from './rest/spec/get';
import { readHints } from './rest/spec/hints';
import { prepareOpenApi, readOpenApi } from './rest/spec/read';
import { readKeyNames, readSecurity } from './rest/spec/security';
import { parseDocument } from './schema/documents/parse';
import { readSchemaFile, readSource, resolveSchema } from './schema/documents/schema-file';
import { Documents } from './schema/load-documents';

module.exports = {
  parseDocument, readSchemaFile, readSource, resolveSchema, readOpenApi, prepareOpenApi, discoverTypes, readSecurity, readKeyNames,
  packBundle,
  readHints,
  readGet,
} satisfies Documents;
