import { checkValue } from './check/value';
import { defaultOf } from './exact-numbers';
import { flatten, isSchemaObject } from './flatten';
import { snakeCase } from './names';
import { dict, isJsonObject, Json, Path } from '../core/json';
import { orElse } from '../core/or-else';
import { JsonSchema } from '../settings/types';

/* Terraform knows nothing of the keys in a dynamic value, so this does for them what attributes do for other properties. */

/** A key that is written as an attribute would be, where the schema's own name is needed. */
export interface MisspeltKey {
  readonly path: Path;
  readonly meant: string;
}

export interface Completed {
  /** With the defaults of the properties that it lacks. */
  readonly value: Json;
  readonly misspelt: readonly MisspeltKey[];
}

/** Of several choices, the first that the value matches describes it. Defaults that would make a valid value invalid are left out. */
export function complete(root: JsonSchema, schema: JsonSchema, whole: Json): Completed {
  const misspelt: MisspeltKey[] = [];
  let hasDefaults = false;
  const matches = (part: unknown, value: Json): boolean => checkValue(root, value, part).faults.length === 0;
  const partsOf = (part: unknown, value: Json, followed: readonly string[] = []): JsonSchema[] => {
    // Validation reports a reference that leads nowhere.
    const flat = orElse(undefined, () => flatten(part, root, followed));
    if (!flat) return [];
    const chosen = [flat.keywords.anyOf, flat.keywords.oneOf].filter(Array.isArray)
      .flatMap((choices: unknown[]) => partsOf(choices.find((choice) => matches(choice, value)), value, [...followed, ...flat.references]));
    return [flat.keywords, ...chosen];
  };
  const visit = (part: unknown, value: Json, path: Path): Json => {
    if (!isSchemaObject(part) || !(Array.isArray(value) || isJsonObject(value))) return value;
    const parts = partsOf(part, value);
    const last = (keyword: string): unknown => parts.map((each) => each[keyword]).filter((found) => found !== undefined).at(-1);
    if (Array.isArray(value)) {
      const first = last('prefixItems');
      return value.map((item, index) => visit((Array.isArray(first) ? first[index] : undefined) ?? last('items'), item, [...path, index]));
    }
    const declared = new Map(parts.flatMap(({ properties }) => Object.entries(isSchemaObject(properties) ? properties : {})));
    const result = dict(Object.entries(value).map(([key, item]) =>
      [key, visit(declared.get(key) ?? last('additionalProperties'), item, [...path, key])]));
    for (const [name, property] of [...declared].filter(([key]) => !Object.hasOwn(value, key))) {
      const key = snakeCase(name);
      if (Object.hasOwn(value, key) && !declared.has(key)) misspelt.push({ path: [...path, key], meant: name });
      const { readOnly, ...keywords } = orElse<JsonSchema>({}, () => flatten(property, root).keywords);
      const fallback = readOnly ? null : orElse(null, () => defaultOf(keywords)) ?? null;
      if (fallback !== null) [result[name], hasDefaults] = [fallback, true];
    }
    return result;
  };
  const filled = visit(schema, whole, []);
  return { value: hasDefaults && matches(schema, filled) ? filled : whole, misspelt };
}
