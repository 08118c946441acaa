import { parseDocument } from './parse';
import { readSchemaFile } from './schema-file';
import { Documents } from '../contract/documents';

module.exports = { parseDocument, readSchemaFile } satisfies Documents;
