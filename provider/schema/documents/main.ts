import { discoverTypes } from './discover/discover';
import { readOpenApi } from './openapi/read';
import { readSecurity } from './openapi/security';
import { parseDocument } from './parse';
import { readSchemaFile, readSource, resolveSchema } from './schema-file';
import { Documents } from '../load-documents';

module.exports = { parseDocument, readSchemaFile, readSource, resolveSchema, readOpenApi, discoverTypes, readSecurity } satisfies Documents;
