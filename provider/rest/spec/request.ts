import { membersOf } from './merge';
import { bestOf, Operation, Spec } from './spec';
import { DiagnosticError } from '../../core/diagnostic';
import { FieldEncoding, HttpOperation } from '../../settings/rest/spec';
import { JsonSchema } from '../../settings/types';
import { flatten, isSchemaObject } from '../../schema/flatten';

/** The body that an operation takes, and how it is written. */
export interface RequestBody extends Pick<HttpOperation, 'body_format' | 'encoding'> {
  readonly contentType: string;
  readonly schema: unknown;
}

type Style = FieldEncoding['style'];

const FORM = 'application/x-www-form-urlencoded';
const MULTIPART = 'multipart/form-data';
const COLLECTION_FORMATS = new Map<unknown, Style>([['ssv', 'space'], ['tsv', 'tab'], ['pipes', 'pipe'], ['multi', 'repeat']]);
const STYLES = new Map<unknown, Style>([['spaceDelimited', 'space'], ['pipeDelimited', 'pipe']]);

export function requestOf(spec: Spec, operation: Operation): RequestBody | undefined {
  const consumes = [operation.definition.consumes ?? spec.root.consumes ?? []].flat().filter((type) => typeof type === 'string');
  const [body] = spec.parameters(operation, 'body');
  if (body) {
    const offered = bestOf(consumes) ? consumes : ['application/json'];
    return chosen(spec, Object.fromEntries(offered.map((type) => [type, { schema: body.schema }])));
  }
  const fields = spec.parameters(operation, 'formData').filter((field) => typeof field.name === 'string');
  if (fields.length > 0) return swaggerForm(fields, consumes);
  const content = spec.resolve(spec.resolve(operation.definition.requestBody).content);
  const found = chosen(spec, content);
  if (found || Object.keys(content).length === 0) return found;
  throw new DiagnosticError(
    `${operation.method} ${operation.path} takes neither JSON nor a form`,
    `It takes ${Object.keys(content).join(', ')}. Name another operation, or write a handler for this type.`,
  );
}

function chosen(spec: Spec, content: JsonSchema): RequestBody | undefined {
  const offered = Object.keys(content);
  const best = bestOf(offered) ?? offered.find((type) => type.startsWith(MULTIPART));
  if (best === undefined) return undefined;
  const { schema, encoding } = spec.resolve(content[best]);
  if (/urlencoded|^multipart/.test(best)) return { contentType: best, schema, encoding: encodingOf(spec, schema, spec.resolve(encoding)) };
  const { type, items } = flatten(schema, spec.root).keywords;
  if (type !== 'array' && items === undefined) return { contentType: best, schema };
  const patch = offered.find((other) => other.includes('json-patch'));
  if (patch) return { contentType: patch, schema };
  const { properties } = membersOf(items, spec.root);
  return { contentType: best, schema, body_format: 'op' in properties && 'path' in properties ? 'json-patch' : 'list' };
}

function swaggerForm(fields: JsonSchema[], consumes: string[]): RequestBody {
  const takes = (type: string): boolean => consumes.some((other) => other.startsWith(type));
  const isMultipart = takes(MULTIPART) && (!takes(FORM) || fields.some(({ type }) => type === 'file'));
  const encoding = fields.flatMap(({ name, type, collectionFormat }): [string, FieldEncoding][] => {
    if (type === 'file') return [[String(name), { style: 'file', content_type: 'application/octet-stream' }]];
    return type === 'array' ? [[String(name), { style: COLLECTION_FORMATS.get(collectionFormat) ?? 'comma' }]] : [];
  });
  const properties = Object.fromEntries(fields.map((field) => [field.name, field]));
  return {
    contentType: isMultipart ? MULTIPART : FORM,
    schema: { properties, required: fields.filter((field) => field.required).map((field) => field.name) },
    encoding: Object.fromEntries(encoding),
  };
}

/** OpenAPI's Encoding Object: `style` and `explode` decide if one is given, and otherwise the content type does. */
function encodingOf(spec: Spec, schema: unknown, given: JsonSchema): Record<string, FieldEncoding> {
  return Object.fromEntries(Object.entries(membersOf(schema, spec.root).properties).map(([name, property]): [string, FieldEncoding] => {
    const { style, explode, allowReserved, contentType } = isSchemaObject(given[name]) ? given[name] : {} as JsonSchema;
    if (style === 'deepObject') return [name, { style: 'brackets' }];
    if ((style ?? explode ?? allowReserved) !== undefined) {
      return [name, { style: (explode ?? !STYLES.has(style)) ? 'spread' : STYLES.get(style) ?? 'comma' }];
    }
    const { keywords } = flatten(property, spec.root);
    // It may be a list of types, or a range of them.
    const type = typeof contentType === 'string' ? /^[\w.+-]+\/[\w.+-]+/.exec(contentType)?.[0] : undefined;
    if ([keywords, flatten(keywords.items, spec.root).keywords].some(({ format }) => format === 'binary')) {
      return [name, { style: 'file', content_type: type ?? 'application/octet-stream' }];
    }
    return [name, { style: type?.includes('json') ? 'json' : 'repeat', ...type && { content_type: type } }];
  }));
}
