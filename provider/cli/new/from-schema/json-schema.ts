/* From Terraform's schemas to an author's. What cannot be expressed comes out as something else, and compare.ts refuses it. */
import { dict, mapValues } from '../../../core/json';
import { Attribute, isNested, Schema } from '../../../protocol/schema';
import { Type } from '../../../protocol/value';
import { snakeCase } from '../../../schema/names';
import { JsonSchema } from '../../../settings/types';

const PRIMITIVES: Readonly<Record<string, string>> = { string: 'string', number: 'number', bool: 'boolean' };

export function rootSchema(schema: Schema): JsonSchema {
  return { ...objectOf(schema.attributes, about(schema)), ...schema.version ? { 'x-version': schema.version } : {} };
}

/** An attribute of an object type may be null, so it is optional. Only in a function's signature `isExact` keeps it required. */
export function typeSchema(type: Type, isExact = false): JsonSchema {
  if (!Array.isArray(type)) return Object.hasOwn(PRIMITIVES, String(type)) ? { type: PRIMITIVES[String(type)] } : {};
  const [kind, inner] = type as Exclude<Type, string>;
  if (kind === 'tuple') return {};
  if (kind !== 'object') return collectionOf(kind, typeSchema(inner, isExact));
  return objectOf(mapValues(inner, (field) => ({ type: field, description: '', required: isExact })), {}, isExact);
}

function objectOf(attributes: Schema['attributes'], keywords: JsonSchema = {}, isExact = false): JsonSchema {
  const required = Object.keys(attributes).filter((name) => attributes[name].required);
  const properties = dict(Object.entries(attributes).map(([name, attribute]) => [name, propertyOf(name, attribute, isExact)]));
  return { type: 'object', ...keywords, properties, ...required.length > 0 && { required } };
}

function propertyOf(name: string, attribute: Attribute, isExact: boolean): JsonSchema {
  const { type, optional, computed, sensitive, writeOnly, isBlock, minItems, maxItems } = attribute;
  const isSingle = isNested(type) && type.nesting === 'single';
  const flags = {
    'readOnly': computed && !optional,
    'x-computed': computed && optional,
    'x-sensitive': sensitive,
    writeOnly,
    'x-block': isBlock,
    'minItems': !isSingle && minItems,
    'maxItems': !isSingle && maxItems,
    'x-attribute': snakeCase(name) !== name && name,
  };
  return {
    ...isNested(type) ? collectionOf(type.nesting, objectOf(type.attributes)) : typeSchema(type, isExact),
    ...about(attribute),
    ...dict(Object.entries(flags).filter(([, value]) => value)),
  };
}

function collectionOf(kind: string, item: JsonSchema): JsonSchema {
  if (kind === 'map') return { type: 'object', additionalProperties: item };
  return kind === 'single' ? item : { type: 'array', items: item, ...kind === 'set' && { uniqueItems: true } };
}

function about({ description, deprecation }: Pick<Schema, 'description' | 'deprecation'>): JsonSchema {
  const deprecated = deprecation ? { 'x-deprecated': deprecation } : { deprecated: true };
  return { ...description && { description }, ...deprecation !== undefined && deprecated };
}
