import { bareName } from '../../settings/rest/lists';
import { flatten, isSchemaObject } from '../../schema/flatten';
import { JsonSchema } from '../../settings/types';

/* An input may come back under another name, or as the object that it refers to. */

/** The members that can stand for an object, the likeliest first. */
const REFERENCES = ['value', 'id', 'pk', 'uuid', 'number', 'slug', 'key', 'code', 'login', 'username', 'name', 'url'];

/** For each input that responses spell otherwise, as `FriendlyName` and `friendly_name`, the one name that they have for it. */
export function respellings(sent: JsonSchema, received: JsonSchema): Map<string, string> {
  const only = (side: JsonSchema, other: JsonSchema): string[] =>
    Object.keys(side).filter((name) => name !== 'id' && /^[a-z]/i.test(name) && !Object.hasOwn(other, name));
  const [inputs, outputs] = [only(sent, received), only(received, sent)];
  return new Map(inputs.flatMap((name) => {
    const [rivals, twins] = [inputs, outputs].map((names) => names.filter((other) => bareName(other) === bareName(name)));
    return rivals.length === 1 && twins.length === 1 ? [[name, twins[0]] as const] : [];
  }));
}

/** For an input such as `site_id`, the keys under which a response has it inside `site`. */
export function keysInObject(name: string, asked: JsonSchema, received: JsonSchema, root: JsonSchema): string[] | undefined {
  const [holder] = Object.keys(received).filter((other) => `${bareName(other)}id` === bareName(name));
  const members = holder === undefined ? [] : referenceMembers(asked, flatten(received[holder], root).keywords, root);
  return members.includes('id') && asked.type !== 'array' ? [holder, 'id'] : undefined;
}

/** The members that may hold what was sent, if a value, or each item of a list, comes back as an object. */
export function referenceMembers(asked: JsonSchema, answered: JsonSchema, root: JsonSchema): string[] {
  const open = (schema: unknown): JsonSchema => flatten(schema, root).keywords;
  const isList = asked.items !== undefined && answered.items !== undefined;
  const [sent, object] = isList ? [open(asked.items), open(answered.items)] : [asked, answered];
  const kinds = [sent, ...[sent.oneOf, sent.anyOf].flat().filter(isSchemaObject).map(open)].flatMap((it) => kindOf(it) ?? []);
  const members = isSchemaObject(object.properties) ? object.properties : {};
  const fitting = REFERENCES.flatMap((word) => Object.keys(members).filter((name) => bareName(name) === word))
    .filter((name) => kinds.includes(kindOf(open(members[name])) ?? ''))
    .filter((name) => bareName(name) !== 'url' || /^ur[il]/.test(String(sent.format)));
  if (fitting.length === 0) return [];
  const said = String(asked.description ?? '').toLowerCase().split(/[^a-z]+/);
  const named = fitting.filter((name) => said.includes(bareName(name)) || said.includes(`${bareName(name)}s`));
  const numberedId = kinds.includes('string') && kindOf(open(members.id)) === 'number' && sent.enum === undefined ? ['id'] : [];
  return [...new Set([...named, ...fitting, ...numberedId])];
}

function kindOf({ type }: JsonSchema): string | undefined {
  return type === 'integer' ? 'number' : ['string', 'number', 'boolean'].find((kind) => kind === type);
}
