import { resolve } from 'node:path';
import { loadDocuments } from '../../schema/load-documents';
import { refuseLiteralCredential } from '../../settings/rest/credentials';
import { suppliedBy } from '../../settings/rest/parameters';
import { fromPlain } from '../../core/json-plain';
import { isSchemaObject } from '../../schema/flatten';
import { JsonSchema } from '../../settings/types';
import { readSelection, SELECTION } from '../../settings/rest/read';

/** Reads the spec now. The result gives the definition with the schema and the handler that its `openapi`, if any, stands for. */
export function openApiExpander({ openapi, ...rest }: JsonSchema, directory: string): () => JsonSchema {
  if (openapi === undefined) return () => rest;
  const clash = Object.keys(rest).find((key) => /^(schema|handler|on_)/.test(key));
  if (clash) throw new Error(`It has both openapi and ${clash}. Remove one.`);
  const entries = Object.entries(isSchemaObject(openapi) ? openapi : {});
  const part = (selects: boolean): JsonSchema => Object.fromEntries(entries.filter(([key]) => Object.hasOwn(SELECTION, key) === selects));
  const { spec_file: file, ...selection } = readSelection(fromPlain(part(true)), ['openapi']);
  const overlay = selection.overlay_file && resolve(directory, selection.overlay_file);
  const located = { ...selection, overlay_file: overlay };
  const read = loadDocuments(__dirname).prepareOpenApi(resolve(directory, file), located, suppliedBy(part(false)));
  const declared = loadDocuments(__dirname).readKeyNames(resolve(directory, file), overlay);
  return () => {
    refuseLiteralCredential(part(false), { declared });
    const { schema, http } = read();
    return { ...rest, schema, handler: { http: { ...http, ...part(false) } } };
  };
}
