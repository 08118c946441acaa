import * as fs from 'node:fs';
import { OpenApiSelection } from '../../../provider/settings/rest/spec';
import { readOpenApi } from '../../../provider/rest/spec/read';
import { object } from '../../support/schemas';
import { here } from '../process/support';

export const content = (schema: object, type = 'application/json') => ({ content: { [type]: { schema } } });
export const takes = (properties: Record<string, object>) => ({ requestBody: content(object(properties)) });
export const gives = (schema: object) => ({ responses: { 200: content(schema) } });

let count = 0;

/** The type at the first of these paths. */
export function load(paths: object, selection: Partial<OpenApiSelection> = {}) {
  const file = here(`inline-${count++}.json`);
  fs.writeFileSync(file, JSON.stringify({ openapi: '3.0.3', paths }));
  return readOpenApi(file, { path: Object.keys(paths)[0], ...selection });
}
