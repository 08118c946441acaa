import { readOpenApi } from './openapi/read';
import { parseDocument } from './parse';
import { proxyAgentFor } from './proxy';
import { readSchemaFile, readSource, resolveSchema } from './schema-file';
import { Documents } from '../load-documents';

module.exports = { parseDocument, readSchemaFile, readSource, resolveSchema, readOpenApi, proxyAgentFor } satisfies Documents;
