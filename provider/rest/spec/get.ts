import { Merger, membersOf } from './merge';
import { readSpec } from './spec';
import { flatten } from '../../schema/flatten';
import { OpenApiGet, OpenApiSelection, parametersIn } from '../../settings/rest/spec';
import { JsonSchema } from '../../settings/types';

const DEPTH = 4;
const MAX_SCHEMAS = 2000;

/** One GET as a data source. `supplied` names the query parameters that the connection sends. */
export function readGet(
  file: string, { path, response_key: key, overlay_file: overlay }: OpenApiSelection, supplied: readonly string[],
): OpenApiGet {
  const spec = readSpec(file, overlay);
  const operation = spec.operation('GET', path);
  if (!operation) throw new Error(`The spec has no GET ${path}. Write the path as the spec does.`);
  const whole = spec.response(operation);
  const answer = key ? membersOf(whole, spec.root).properties[key] : whole;
  const { properties: members } = membersOf(answer, spec.root);
  const isList = flatten(answer, spec.root).keywords.type === 'array';
  const holder = isList ? 'items' : Object.keys(members).length === 0 ? 'body' : undefined;
  const merger = new Merger(spec.root, DEPTH, MAX_SCHEMAS);
  const results = merger.properties({}, holder ? { [holder]: answer ?? {} } : members);
  const query = spec.parameters(operation, 'query').filter(({ name }) => !supplied.includes(String(name)));
  const asked = Object.fromEntries(query.map(({ name, schema, type, items }) => [String(name), schema ?? { type, items }]));
  const inPath = parametersIn(path).map((name): [string, JsonSchema] => [name, { type: 'string', minLength: 1 }]);
  const required = [...new Set([...parametersIn(path), ...query.filter((it) => it.required === true).map(({ name }) => String(name))])];
  const properties = { ...results, ...merger.properties(asked, {}), ...Object.fromEntries(inPath) };
  return { schema: { type: 'object', properties, required }, query: Object.keys(asked), holder };
}
