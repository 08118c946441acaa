import { unescape } from 'node:querystring';
import { EXACT_DEFAULT } from './exact-numbers';
import { DiagnosticError } from '../core/diagnostic';
import { JsonSchema } from '../settings/types';

/** One schema with its `$ref`, `allOf` and ways of saying "or null" folded in. Its subschemas are as they were. */
export interface Flat {
  readonly keywords: JsonSchema;
  readonly nullable: boolean;
  /** The references that were followed to get it. */
  readonly references: readonly string[];
}

export function isSchemaObject(value: unknown): value is JsonSchema {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The keywords that limit a value beyond what Terraform's types can. `format` is only an annotation. */
export const CONSTRAINTS = [
  'enum', 'const', 'minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf', 'minLength', 'maxLength', 'pattern',
  'minItems', 'maxItems', 'minProperties', 'maxProperties',
];

/** References that branch make the work grow exponentially, and a long chain of them would overflow the stack. */
const MAX_PARTS = 1000;

export function flatten(schema: unknown, root: JsonSchema, followed: readonly string[] = [], work = { parts: 0 }): Flat {
  if (++work.parts > MAX_PARTS) {
    throw new DiagnosticError(
      'The schema is too involved',
      `One value has over ${MAX_PARTS} parts, through $ref and allOf. Merge the parts into one schema.`,
    );
  }
  if (!isSchemaObject(schema)) return { keywords: {}, nullable: false, references: [] };
  const { $ref: reference, allOf, ...own } = respelled(schema);
  const keywords: Record<string, unknown> = own;
  let nullable = own.nullable === true || own['x-nullable'] === true;
  const parts: Flat[] = [];

  if (typeof reference === 'string' && !followed.includes(reference)) {
    const target = flatten(follow(reference, root), root, [...followed, reference], work);
    parts.push({ ...target, references: [reference, ...target.references] });
  }
  for (const part of Array.isArray(allOf) ? allOf : []) parts.push(flatten(part, root, followed, work));
  for (const keyword of ['oneOf', 'anyOf']) {
    const choices = own[keyword];
    if (!Array.isArray(choices)) continue;
    const others = choices.filter((choice) => !isSchemaObject(choice) || choice.type !== 'null');
    nullable ||= others.length < choices.length;
    if (others.length !== 1) continue;
    delete keywords[keyword];
    parts.push(flatten(others[0], root, followed, work));
  }
  if (Array.isArray(own.type)) {
    const others = own.type.filter((type) => type !== 'null');
    nullable ||= others.length < own.type.length;
    keywords.type = others.length === 1 ? others[0] : others;
  }
  return {
    keywords: [...parts.map((part) => part.keywords), keywords].reduce(merge),
    nullable: nullable || parts.some((part) => part.nullable),
    references: parts.flatMap((part) => part.references),
  };
}

const FLAGS = ['readOnly', 'writeOnly', 'nullable', 'uniqueItems', 'x-block', 'x-nullable', 'x-ordered', 'x-replace', 'x-stable'];

/** YAML 1.2 reads `yes` as text, and a `writeOnly` that went unnoticed would show a secret. */
export function isOn(flag: unknown): boolean {
  return flag === true || (typeof flag === 'string' && /^(true|yes|on)$/i.test(flag.trim()));
}

/** The keywords as people type them (`String`, `"10"`, `yes`), in their proper form. */
export function respelled(schema: JsonSchema): JsonSchema {
  const typeName = (name: unknown): unknown =>
    (typeof name === 'string' ? name.normalize('NFKC').toLowerCase().replace(/[\s.]/g, '') : JSON.stringify(name));
  return Object.fromEntries(Object.entries(schema).map(([keyword, value]) => {
    if (FLAGS.includes(keyword)) return [keyword, isOn(value)];
    if (keyword === 'type' && Array.isArray(value)) return [keyword, value.map(typeName)];
    if (typeof value !== 'string') return [keyword, value];
    if (keyword === 'type') return [keyword, typeName(value)];
    return [keyword, TIGHTEST.has(keyword) && /^-?\d+(\.\d+)?$/.test(value) ? Number(value) : value];
  }));
}

const TIGHTEST = new Map([
  ...['minimum', 'exclusiveMinimum', 'minLength', 'minItems', 'minProperties'].map((keyword) => [keyword, Math.max] as const),
  ...['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems', 'maxProperties'].map((keyword) => [keyword, Math.min] as const),
]);

function merge(first: JsonSchema, second: JsonSchema): JsonSchema {
  const both = (keyword: string, left: unknown, right: unknown): unknown => {
    if (typeof left === 'number' && typeof right === 'number') return TIGHTEST.get(keyword)?.(left, right) ?? right;
    if (keyword === 'required' && Array.isArray(left) && Array.isArray(right)) return [...left, ...right];
    if (keyword === 'items') return { allOf: [left, right] };
    if (keyword !== 'properties' || !isSchemaObject(left) || !isSchemaObject(right)) return right;
    const shared = Object.keys(right).filter((name) => Object.hasOwn(left, name));
    return { ...left, ...right, ...Object.fromEntries(shared.map((name) => [name, { allOf: [left[name], right[name]] }])) };
  };
  const shared = Object.keys(second).filter((keyword) => Object.hasOwn(first, keyword));
  const combined = Object.fromEntries(shared.map((keyword) => [keyword, both(keyword, first[keyword], second[keyword])]));
  const merged: Record<string, unknown> = { ...first, ...second, ...combined };
  if ('default' in second && !(EXACT_DEFAULT in second)) delete merged[EXACT_DEFAULT];
  return merged;
}

/** Holds the error of a `$ref` that leads nowhere, in the schema that stands in for its target. */
export const UNRESOLVED = 'x-unresolved';

/** What a `$ref` within the document points at. */
export function follow(reference: string, root: JsonSchema): unknown {
  const [start, ...steps] = reference.split('/');
  const target = steps.reduce(lookUp, start === '#' ? root : undefined);
  const fault = steps[0] === UNRESOLVED && isSchemaObject(target) ? target[UNRESOLVED] : undefined;
  if (isSchemaObject(fault)) throw new DiagnosticError(String(fault.summary), String(fault.detail));
  if (target !== undefined) return target;
  throw new DiagnosticError(`The schema's $ref "${reference}" leads nowhere`, 'Point it at a part of the schema, as in "#/$defs/name".');
}

/** Takes one step of a JSON pointer, as a URL's fragment writes it. */
export function lookUp(node: unknown, step: string): unknown {
  const key = /[%~]/.test(step) ? unescape(step).replaceAll('~1', '/').replaceAll('~0', '~') : step;
  return typeof node === 'object' && node !== null && Object.hasOwn(node, key) ? (node as JsonSchema)[key] : undefined;
}
