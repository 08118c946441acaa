import { DiagnosticError } from '../../core/diagnostic';
import { HttpOperation, OpenApiType, parametersIn } from '../../settings/rest/spec';
import { Override } from '../../settings/rest/edits';
import { EVERY, parsePath, Step } from '../../core/paths';
import { JsonSchema } from '../../settings/types';
import { isSchemaObject } from '../../schema/flatten';
import { strayKeywords } from '../../schema/stray-keywords';

type Refuse = (fault: string) => never;

/** The type with the user's corrections. An override that would have no effect is refused. */
export function withOverrides(type: OpenApiType, overrides: Readonly<Record<string, Override>> = {}): OpenApiType {
  // The deepest go first, so that omitting a property does not hide its parts from their own overrides.
  const deepestFirst = Object.entries(overrides).sort(([left], [right]) => right.length - left.length);
  const corrected = deepestFirst.reduce(({ schema, http }, [text, override]) => {
    const refuse: Refuse = (fault) => {
      throw new DiagnosticError(`overrides has ${JSON.stringify(text)}`, fault);
    };
    const steps = Object.hasOwn(schema.properties as object, text) ? [text] : parsePath(text);
    if (!steps?.length) return refuse('That is not a path. Write one such as "config.url" or "rules[*].port".');
    if (steps[0] === 'id') refuse(`That is the ID in Terraform, which has no options.${http.id_alias ? ` Name ${http.id_alias}.` : ''}`);
    if (steps.length > 1 && override.key) refuse('Only a top-level property can be a key.');
    if (steps.length > 1 && text === http.id_property && (override.replace === false || override.omit)) {
      refuse('It holds the ID, and an ID inside a property can be neither renamed nor left out. Remove the override.');
    }
    const changed = changeAt(schema, steps, override, refuse);
    return { schema: changed, http: steps.length === 1 ? requestsWith({ schema, http }, String(steps[0]), override, refuse) : http };
  }, type);
  return corrected.http.read ? { ...corrected, schema: withComputed(corrected.schema) } : corrected;
}

/** A spec does not say which optional values the server chooses, so that is assumed of each one that read returns. */
function withComputed(node: JsonSchema): JsonSchema {
  const collection = ['items', 'additionalProperties'].find((keyword) => isSchemaObject(node[keyword]));
  if (node.readOnly || node.writeOnly) return node;
  if (collection) return { ...node, [collection]: withComputed(node[collection] as JsonSchema) };
  if (!isSchemaObject(node.properties)) return node;
  const properties = Object.entries(node.properties as Record<string, JsonSchema>).map(([name, child]) => [
    name,
    { ...isOptionalInput(node, name) && { 'x-computed': true }, ...withComputed(child) },
  ]);
  return { ...node, properties: Object.fromEntries(properties) };
}

function isOptionalInput({ properties, required }: JsonSchema, name: string): boolean {
  const { readOnly, writeOnly } = (properties as Record<string, JsonSchema>)[name];
  return !readOnly && !writeOnly && !(Array.isArray(required) && required.includes(name));
}

function changeAt(node: JsonSchema, [step, ...rest]: readonly Step[], override: Override, refuse: Refuse): JsonSchema {
  if (node.readOnly === true && override.stable !== undefined) {
    refuse('A part of an output cannot be stable by itself. Set stable on the '
      + 'whole output.');
  }
  const inner = (child: JsonSchema): JsonSchema =>
    (rest.length > 0 ? changeAt(child, rest, override, refuse) : marked(child, override, refuse));
  const collection = ['items', 'additionalProperties'].find((keyword) => isSchemaObject(node[keyword]));
  if (collection) {
    if (step !== EVERY) refuse('It matches nothing. An override holds for all items of a list or map, so write [*] for them.');
    if (rest.length === 0 && Object.keys(override).some((name) => !['compare', 'sensitive', 'ordered'].includes(name))) {
      refuse('Items take only compare, ordered and sensitive. Remove the last [*].');
    }
    return { ...node, [collection]: inner(node[collection] as JsonSchema) };
  }
  const properties = { ...node.properties as Record<string, JsonSchema> | undefined };
  const [name, names] = [String(step), Object.keys(properties)];
  if (step === EVERY || !names.includes(name)) {
    refuse(`It matches nothing. ${names.length > 0 ? `The properties there are ${names.join(', ')}.` : 'That value has no properties.'}`);
  }
  properties[name] = inner(properties[name]);
  if (rest.length === 0 && override.computed && !isOptionalInput({ ...node, properties }, name)) {
    refuse('Only an optional input that read returns can be computed. Remove computed.');
  }
  if (rest.length > 0 || !(override.omit || override.read_only)) return { ...node, properties };
  if (override.omit) delete properties[name];
  return { ...node, properties, ...Array.isArray(node.required) && { required: node.required.filter((other) => other !== name) } };
}

function marked(node: JsonSchema, override: Override, refuse: Refuse): JsonSchema {
  const { stable, replace, sensitive, write_only: writeOnly, read_only: readOnly, ordered, compare, read_as: readAs, key } = override;
  const keywords: JsonSchema = {
    // A property that read gives under another name only seemed to be write-only.
    'writeOnly': writeOnly ?? (readAs !== undefined || readOnly ? false : undefined),
    'readOnly': readOnly,
    'format': sensitive && 'password',
    'x-sensitive': sensitive === undefined ? undefined : false,
    'x-stable': stable,
    'x-replace': replace ?? (readOnly ? false : undefined),
    'x-ordered': ordered,
    'x-compare': compare ?? (ordered === false && node.uniqueItems !== true ? 'unordered' : undefined),
    'x-read-as': readAs,
    'x-attribute': override.attribute,
    'x-key': key,
  };
  const given = Object.entries(keywords).filter(([, value]) => value !== undefined);
  const settled = strayKeywords(node).filter(({ meant }) => keywords[meant] !== undefined).map(({ keyword }) => keyword);
  const kept = Object.entries(node).filter(([keyword]) => keywords[keyword] === undefined && !settled.includes(keyword));
  const result: Record<string, unknown> = Object.fromEntries([...kept, ...given.filter(([, value]) => value !== false)]);
  if (override.computed !== undefined) result['x-computed'] = override.computed;
  if (readAs !== undefined) delete result['x-expands'];
  if (stable === false) delete result['x-repeats'];
  if (result.readOnly && (result.writeOnly || replace)) refuse('It is an output, so it takes neither writeOnly nor replace.');
  if (stable && !result.readOnly) refuse('It is an input, and stable is for outputs. Remove stable, or add readOnly.');
  if (sensitive === false && result.writeOnly) refuse('A write-only value is always sensitive. Set writeOnly to false too.');
  if (ordered !== undefined && ![node.type].flat().includes('array')) refuse('It is not a list, so remove ordered.');
  return result;
}

/** The requests, once a top-level property has become an input, stopped being one, or may change in place. */
function requestsWith({ schema, http }: OpenApiType, name: string, override: Override, refuse: Refuse): OpenApiType['http'] {
  const { create, update, parents = [], id_property: idProperty = 'id', id_alias: alias } = http;
  const property = (schema.properties as Record<string, JsonSchema>)[name];
  const part = name === (idProperty === 'id' ? alias : idProperty) ? 'id' : name;
  const withFields = (change: (fields: readonly string[]) => string[]): OpenApiType['http'] => {
    const changed = (operation: HttpOperation): HttpOperation => ({ ...operation, fields: operation.fields && change(operation.fields) });
    return { ...http, create: changed(create), update: update && changed(update) };
  };
  if (override.omit || override.read_only) {
    if (parents.includes(name) || parametersIn(create.path).includes(part)) refuse('It fills a path parameter, so it must stay an input.');
    return override.omit ? withFields((fields) => fields.filter((other) => other !== name)) : http;
  }
  if (override.read_only === false && property.readOnly) return withFields((fields) => [...fields, name]);
  if (override.replace !== false || !property['x-replace']) return http;
  if (!update || !(parents.includes(name) || update.fields?.includes(name))) {
    refuse('No update operation takes it, so a change has to replace the object. Remove replace, or set updateOperation.');
  }
  if (part !== 'id' && !parents.includes(name)) return http;
  if (!http.read) refuse('It is a part of the ID, and only a read can show where the object is afterwards. Set readOperation.');
  return { ...http, movable: [...http.movable ?? [], part] };
}
