import { discoverTypes } from './discover/discover';
import { prepareOpenApi, readOpenApi } from './openapi/read';
import { readKeyNames, readSecurity } from './openapi/security';
import { parseDocument } from './parse';
import { readSchemaFile, readSource, resolveSchema } from './schema-file';
import { Documents } from '../load-documents';

module.exports = {
  parseDocument, readSchemaFile, readSource, resolveSchema, readOpenApi, prepareOpenApi, discoverTypes, readSecurity, readKeyNames,
} satisfies Documents;
