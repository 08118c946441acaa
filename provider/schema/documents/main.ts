import { readOpenApi } from './openapi/read';
import { parseDocument } from './parse';
import { proxyAgentFor } from './proxy';
import { readSchemaFile } from './schema-file';
import { Documents } from '../load-documents';

module.exports = { parseDocument, readSchemaFile, readOpenApi, proxyAgentFor } satisfies Documents;
