import { Draft } from './draft';
import { findList } from './lists';
import { membersOf } from './merge';
import { styledPath } from './route';
import { ownServerOf } from './servers';
import { Operation, Spec } from './spec';
import { HTTP_EVENTS, HttpOperations } from '../../settings/rest/spec';
import { bareName } from '../../settings/rest/lists';
import { HttpParameter, isSupplied, Supplied } from '../../settings/rest/parameters';
import { namesSecret } from '../../settings/rest/secret-names';
import { JsonSchema } from '../../settings/types';
import { flatten } from '../../schema/flatten';

/** The provider or the credentials give these. */
const OWN_HEADERS = /^(accept(-encoding)?|authorization|content-(type|length)|cookie|host|user-agent|if-match|(x-)?idempotency-key)$/i;
const SEPARATORS: Record<string, string> = { csv: ',', ssv: ' ', tsv: '\t', pipes: '|', spaceDelimited: ' ', pipeDelimited: '|' };

/** Gives each operation its server and its required parameters, and the type an attribute for each that nothing else fills. */
export function withParameters(draft: Draft, operations: HttpOperations, supplied: Supplied): HttpOperations {
  const { spec, selection, found, properties, required } = draft;
  const sources = { ...found, list: operations.list && findList(spec, selection, found.itemPath) };
  const added = new Set<string>();
  let http = operations;
  for (const event of HTTP_EVENTS) {
    const [source, operation] = [sources[event], http[event]];
    if (!source || !operation) continue;
    const locates = event === 'create' || event === 'read' || (event === 'list' && found.read?.isInList === true);
    const isOptionalList = event === 'list' && !locates;
    const wanted = requiredOf(spec, source, supplied).map((parameter) => {
      const name = bareName(String(parameter.name)) === 'id' ? 'idParameter' : String(parameter.name);
      const property = Object.keys(properties).find((other) => bareName(other) === bareName(name));
      return { parameter, name, property, value: property === undefined ? fixedValue(spec, parameter) : undefined };
    });
    // A list that nobody asked for adds no attribute to a type.
    const addsAttribute = wanted.some(({ property, value }) => (property ?? value) === undefined);
    if (isOptionalList && addsAttribute && selection.list_operation === undefined) {
      http = { ...http, list: undefined };
      continue;
    }
    const parameters = wanted.map(({ parameter, name, property = name, value }): HttpParameter => {
      const place = parameter.in as HttpParameter['in'];
      const sent = { in: place, name: String(parameter.name), separator: separatorOf(spec, parameter), style: styleOf(spec, parameter) };
      if (value !== undefined) return { ...sent, value };
      if (!Object.hasOwn(properties, property) || (properties[property].readOnly && locates)) {
        properties[property] = attributeFor(spec, parameter);
        added.add(property);
      }
      if (added.has(property) && locates) properties[property] = { ...properties[property], 'x-replace': true };
      const mayBeSupplied = supplied.open.includes(place === 'cookie' ? 'header' : place);
      if (added.has(property) && !isOptionalList && !mayBeSupplied) required.push(property);
      return { ...sent, property };
    });
    const [path, server] = [styledPath(spec, source, operation.path), ownServerOf(spec, source)];
    http = { ...http, [event]: { ...operation, path, ...server && { server }, ...parameters.length > 0 && { parameters } } };
  }
  const isShown = (name: string): boolean => [http.read, http.list].some((it) => it?.parameters?.some(({ property }) => property === name));
  for (const name of added) {
    if (!isShown(name)) properties[name] = { ...properties[name], 'writeOnly': true, 'x-sensitive': false };
    if (namesSecret(name)) properties[name] = { ...properties[name], 'x-sensitive': true };
  }
  return added.size > 0 ? { ...http, parameter_properties: [...added] } : http;
}

function requiredOf(spec: Spec, operation: Operation, supplied: Supplied): JsonSchema[] {
  return (['query', 'header', 'cookie'] as const).flatMap((place) => {
    const nameOf = ({ name }: JsonSchema): string => (place === 'header' ? String(name).toLowerCase() : String(name));
    const inPath = place === 'query' ? [...new URLSearchParams(operation.path.split('?')[1]).keys()] : [];
    // The operation's own come before those of its path, and override them.
    return spec.parameters(operation, place)
      .filter((parameter, index, all) => all.findIndex((other) => nameOf(other) === nameOf(parameter)) === index)
      .filter((parameter) => parameter.required === true && !inPath.includes(nameOf(parameter)))
      .filter((parameter) => !isSupplied(supplied, place, nameOf(parameter)))
      .filter((parameter) => place !== 'header' || !OWN_HEADERS.test(nameOf(parameter)));
  });
}

function keywordsOf(spec: Spec, parameter: JsonSchema): JsonSchema {
  return flatten(parameter.schema ?? parameter, spec.root).keywords;
}

function fixedValue(spec: Spec, parameter: JsonSchema): string | undefined {
  const { const: only, enum: choices } = keywordsOf(spec, parameter);
  const value = only ?? (Array.isArray(choices) && choices.length === 1 ? choices[0] : undefined);
  return ['string', 'number', 'boolean'].includes(typeof value) ? String(value) : undefined;
}

function attributeFor(spec: Spec, parameter: JsonSchema): JsonSchema {
  const scalar = ({ type, enum: choices }: JsonSchema): JsonSchema =>
    ({ type: ['integer', 'number', 'boolean'].includes(String(type)) ? type : 'string', ...Array.isArray(choices) && { enum: choices } });
  const keywords = keywordsOf(spec, parameter);
  const { description } = parameter;
  const inner = (schema: unknown): JsonSchema => scalar(flatten(schema, spec.root).keywords);
  const members = Object.entries(membersOf(parameter.schema, spec.root).properties).map(([name, schema]) => [name, inner(schema)]);
  const object = members.length > 0 ? { properties: Object.fromEntries(members) } : { additionalProperties: { type: 'string' } };
  const other = keywords.type === 'array' ? { type: 'array', items: inner(keywords.items) } : scalar(keywords);
  return {
    // A string is sent as it is. Released state has one there.
    ...isObject(keywords) && styleOf(spec, parameter) ? { anyOf: [{ type: 'object', ...object }, { type: 'string' }] } : other,
    ...typeof description === 'string' && { description },
  };
}

function isObject({ type, properties }: JsonSchema): boolean {
  return [type].flat().includes('object') || properties !== undefined;
}

function styleOf(spec: Spec, parameter: JsonSchema): HttpParameter['style'] {
  if (parameter.content !== undefined) return 'json';
  if (parameter.style === 'deepObject') return 'brackets';
  const isExploded = parameter.explode ?? (parameter.in !== 'header' && (parameter.style ?? 'form') === 'form');
  return isExploded && isObject(keywordsOf(spec, parameter)) ? 'spread' : undefined;
}

function separatorOf(spec: Spec, parameter: JsonSchema): string | undefined {
  const keywords = keywordsOf(spec, parameter);
  if (![keywords.type].flat().includes('array') && !isObject(keywords)) return undefined;
  if (spec.root.swagger) return SEPARATORS[String(parameter.collectionFormat ?? 'csv')];
  if (parameter.explode === true) return undefined;
  return SEPARATORS[String(parameter.style)] ?? (parameter.explode === false ? ',' : undefined);
}
