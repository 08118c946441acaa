import { dict, isJsonObject, Json, mapValues } from '../../core/json';
import { parseJson } from '../../core/json-parse';
import { DiagnosticError } from '../../core/diagnostic';
import { oncePerObject, oncePerText } from '../../core/lazy';
import { Attribute, isNested, Schema } from '../schema';
import { Type } from '../value';

/** Each level of a type takes two levels of JSON. This limit is far above that for values, which resources check and report. */
export const MAX_WIRE_DEPTH = 1000;

type ObjectType = readonly ['object', Record<string, Type>];

const typeOfAttributes = oncePerObject((attributes: Schema['attributes']): ObjectType => ['object', mapValues(attributes, attributeType)]);

/** The type of the objects that have these attributes. */
export function objectType({ attributes }: Pick<Schema, 'attributes'>): ObjectType {
  return typeOfAttributes(attributes);
}

function attributeType({ type }: Attribute): Type {
  if (!isNested(type)) return type;
  return type.nesting === 'single' ? objectType(type) : [type.nesting, objectType(type)];
}

/** Reads Terraform's own form for a type. */
export function asType(json: Json): Type {
  if (json === 'string' || json === 'number' || json === 'bool' || json === 'dynamic') return json;
  const [kind, inner = null] = Array.isArray(json) ? json : [];
  if (kind === 'list' || kind === 'set' || kind === 'map') return [kind, asType(inner)];
  if (kind === 'tuple' && Array.isArray(inner)) return [kind, inner.map(asType)];
  if (kind === 'object' && isJsonObject(inner)) return [kind, mapValues(inner, asType)];
  throw new DiagnosticError('A value has a type that Terraform does not have', 'The state is damaged. Restore it from a backup.');
}

/** The type of a long list names each item's, and Terraform sends it with every call. */
export const decodeType = oncePerText((text): Type => asType(parseJson(text, MAX_WIRE_DEPTH)));

export function encodeType(type: Type): Uint8Array {
  return typeof type === 'string' ? Buffer.from(JSON.stringify(type)) : encodeCollection(type);
}

const encodeCollection = oncePerObject((type: Exclude<Type, string>): Uint8Array => Buffer.from(JSON.stringify(withNormalNames(type))));

/** Terraform takes only valid UTF-8. */
export function wellFormed(text: string): string {
  return text.replace(/\p{Surrogate}/gu, '\ufffd');
}

/** Terraform puts the names in an object's type into NFC, and then refuses a value that spells them another way. */
export function normalName(name: string): string {
  return /^[ -~]*$/.test(name) ? name : wellFormed(name).normalize('NFC');
}

function withNormalNames(type: Type): Type {
  if (typeof type === 'string') return type;
  if (type[0] === 'tuple') return ['tuple', type[1].map(withNormalNames)];
  if (type[0] === 'object') {
    return ['object', dict(Object.entries(type[1]).map(([name, member]) => [normalName(name), withNormalNames(member)]))];
  }
  return [type[0], withNormalNames(type[1])];
}
