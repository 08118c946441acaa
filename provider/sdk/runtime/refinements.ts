import { withBigints } from './bigints';
import { certainIssues } from './partial-zod';
import { isStandardSchema, JsonSchema, Schema } from '../schema';
import { Path } from '../../core/json';
import { flatten, isSchemaObject } from '../../schema/flatten';

export interface RefinementFault {
  readonly path: readonly (string | number)[];
  readonly message: string;
}

/**
 * Runs a schema library's own validation, for the rules that JSON Schema cannot express. `value` is a plain value, with null at each
 * `unknown` path, and `jsonSchema` is what `jsonSchemaOf(schema)` gave. The result has the form of a handler's `validate`.
 */
export async function refinementFaults(
  schema: Schema, jsonSchema: JsonSchema, value: unknown, unknown: readonly Path[] = [],
): Promise<RefinementFault[]> {
  if (!isStandardSchema(schema) || (unknown.length > 0 && schema['~standard'].vendor !== 'zod')) return [];
  const filler = new ReadOnlyFiller(jsonSchema);
  // A library's number takes no bigint, so it checks the nearest double.
  const given = withBigints(jsonSchema, filler.fill(jsonSchema, value, []), Number);
  const issues = unknown.length > 0 ? await certainIssues(schema, given, unknown) : (await schema['~standard'].validate?.(given))?.issues;
  return (issues ?? [])
    .map(({ message, path = [] }) => ({
      message,
      path: path.map((step) => (typeof step === 'object' ? step.key : step)).map((key) => (typeof key === 'number' ? key : String(key))),
    }))
    .filter(({ path }) => !filler.filled.some((filled) => filled.every((step, index) => step === path[index])));
}

/**
 * Fills in a placeholder for each missing read-only property. Otherwise a schema library would report it as required, and would skip the
 * refinements of its object.
 */
class ReadOnlyFiller {
  public readonly filled: RefinementFault['path'][] = [];

  public constructor(private readonly root: JsonSchema) {}

  public fill(schema: unknown, value: unknown, path: RefinementFault['path']): unknown {
    const { keywords } = flatten(schema, this.root);
    if (Array.isArray(value)) return value.map((item, index) => this.fill(keywords.items, item, [...path, index]));
    if (!isSchemaObject(value)) return value;
    const properties = isSchemaObject(keywords.properties) ? keywords.properties : {};
    const schemaOf = (key: string): unknown => (Object.hasOwn(properties, key) ? properties[key] : keywords.additionalProperties);
    const missing = requiredOf(keywords)
      .filter((key) => !Object.hasOwn(value, key) && flatten(schemaOf(key), this.root).keywords.readOnly === true);
    this.filled.push(...missing.map((key) => [...path, key]));
    return Object.fromEntries([
      ...Object.entries(value).map(([key, item]) => [key, this.fill(schemaOf(key), item, [...path, key])]),
      ...missing.map((key) => [key, this.placeholder(schemaOf(key), [])]),
    ]);
  }

  private placeholder(schema: unknown, followed: readonly string[]): unknown {
    const { keywords, nullable, references } = flatten(schema, this.root);
    if (nullable || references.some((reference) => followed.includes(reference))) return null;
    const of = (part: unknown): unknown => this.placeholder(part, [...followed, ...references]);
    const { type, enum: values, prefixItems, properties, anyOf, oneOf: choices = anyOf } = keywords;
    if ('const' in keywords) return keywords.const;
    if (Array.isArray(values)) return values[0];
    if (Array.isArray(choices)) return of(choices[0]);
    switch (Array.isArray(type) ? type[0] : type) {
      case 'string': return '';
      case 'number': case 'integer': return 0;
      case 'boolean': return false;
      case 'array': return Array.isArray(prefixItems) ? prefixItems.map(of) : [];
      case 'object':
        return Object.fromEntries(requiredOf(keywords)
          .map((key) => [key, of(isSchemaObject(properties) ? properties[key] : keywords.additionalProperties)]));
      default: return null;
    }
  }
}

function requiredOf({ required }: JsonSchema): string[] {
  return Array.isArray(required) ? required : [];
}
