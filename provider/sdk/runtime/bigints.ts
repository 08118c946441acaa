import { JsonSchema } from '../schema';
import { BIGINT } from '../schema-libraries';
import { flatten, isSchemaObject } from '../../schema/flatten';
import { oncePerObject } from '../../core/lazy';

/** The members of a method's context that hold values of the schema. */
const VALUES = ['desired', 'previous', 'outputs', 'filter', 'real'];

/** Makes each integer a `bigint` where the schema asks for one. `other` converts the remaining numbers, large or small. */
export function withBigints(root: JsonSchema, whole: unknown, other = (number: number | bigint): unknown => number): unknown {
  const choicesOf = (schema: unknown, followed: readonly string[] = []): JsonSchema[] => {
    const { keywords, references } = flatten(schema, root);
    if (references.some((reference) => followed.includes(reference))) return [];
    const choices = [keywords.anyOf, keywords.oneOf].flatMap((list): unknown[] => (Array.isArray(list) ? list : []));
    return [keywords, ...choices.flatMap((choice) => choicesOf(choice, [...followed, ...references]))];
  };
  const convert = (schemas: readonly unknown[], value: unknown): unknown => {
    const choices = schemas.filter(isSchemaObject).flatMap((schema) => choicesOf(schema));
    if (typeof value === 'bigint' || typeof value === 'number') {
      const takesNumber = choices.some((it) => !it[BIGINT] && [it.type].flat().some((type) => type === 'number' || type === 'integer'));
      const fits = typeof value === 'bigint' || (Number.isInteger(value) && !takesNumber);
      return fits && choices.some((choice) => choice[BIGINT]) ? BigInt(value) : other(value);
    }
    if (Array.isArray(value)) {
      return value.map((item, index) =>
        convert(choices.map(({ prefixItems, items }) => (prefixItems as unknown[] | undefined)?.[index] ?? items), item));
    }
    if (!isSchemaObject(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, convert(choices.map(({ properties, additionalProperties }) =>
      (isSchemaObject(properties) && Object.hasOwn(properties, key) ? properties[key] : additionalProperties)), item)]));
  };
  return convert([root], whole);
}

const hasBigints = oncePerObject((schema: JsonSchema) =>
  JSON.stringify(schema, (_, value: unknown) => (typeof value === 'bigint' ? 0 : value)).includes(`"${BIGINT}"`));

/** The same methods, whose contexts have a `bigint` wherever the schema asks for one. */
export function takingBigints<T extends object>(schema: JsonSchema, methods: T): T {
  if (!hasBigints(schema)) return methods;
  const convert = (context: Record<string, unknown>): object =>
    ({ ...context, ...Object.fromEntries(VALUES.filter((key) => key in context).map((key) => [key, withBigints(schema, context[key])])) });
  return Object.fromEntries(Object.entries(methods).map(([name, method]: [string, unknown]) => [name, typeof method === 'function'
    ? (context: Record<string, unknown>, ...rest: unknown[]): unknown => method.call(methods, convert(context), ...rest)
    : method])) as T;
}
