import { flatten, isOn, isSchemaObject } from './flatten';
import { DiagnosticError } from '../core/diagnostic';
import { bareName } from '../settings/rest/lists';
import { orElse } from '../core/or-else';
import { meantName } from '../core/spelling';
import { JsonSchema } from '../settings/types';

/* JSON Schema ignores unknown keywords, so a misspelt flag could expose a secret, or update an object that must be replaced. */

const FLAGS = ['readOnly', 'writeOnly', 'x-computed', 'x-ordered', 'x-replace', 'x-sensitive', 'x-stable'];

/** What other tools call our flags. */
const SYNONYMS = {
  'x-sensitive': /^x?(is)?(sensitive|secret|password|masked|redact(ed)?|confidential)$|^x(?!.*(case|inse|no[nt]?se)).*(sensitive|secret)$/,
  'x-replace': /^(immutable|createonly|x?recreate)$|(forces?(new|replace(ment)?)|requires?replace(ment)?|replaceon(changes?)?)$/,
};

const SUBSCHEMAS = [
  'items', 'prefixItems', 'additionalItems', 'unevaluatedItems', 'contains', 'additionalProperties', 'unevaluatedProperties',
  'anyOf', 'oneOf', 'then', 'else',
];
const MAPS_OF_SUBSCHEMAS = ['properties', 'patternProperties', 'dependentSchemas'];
const MAX_DEPTH = 32;

export interface StrayKeyword {
  readonly keyword: string;
  /** The keyword of ours that does what it asks for. */
  readonly meant: string;
}

/** The keywords that are turned on and would be ignored. One may stay if the keyword that is meant stands beside it. */
export function strayKeywords(keywords: JsonSchema): StrayKeyword[] {
  const strays = Object.keys(keywords).filter((key) => isOn(keywords[key]) && !FLAGS.includes(key)).map((keyword) => ({
    keyword,
    meant: meantName(keyword, FLAGS) ?? Object.entries(SYNONYMS).find(([, pattern]) => pattern.test(bareName(keyword)))?.[0],
  }));
  const { format } = keywords;
  if (typeof format === 'string' && format !== 'password' && SYNONYMS['x-sensitive'].test(bareName(format))) {
    strays.push({ keyword: `format: ${format}`, meant: 'x-sensitive' });
  }
  return strays.filter((stray): stray is StrayKeyword => stray.meant !== undefined && !(stray.meant in keywords));
}

/** `property` is the nearest one that holds these keywords, if any does. */
export function refuseStrayKeywords(keywords: JsonSchema, property: string | undefined): void {
  const [stray] = strayKeywords(keywords);
  if (!stray) return;
  const { keyword, meant } = stray;
  throw new DiagnosticError(
    `${property === undefined ? 'The schema' : `The property "${property}"`} has the keyword ${keyword}`,
    `It would be ignored. Write ${meant}${property === undefined ? ' on each property that needs it' : ''}. If you cannot edit the schema, `
    + `write one that has a $ref to it and sets ${meant} to true or false in the same place.`,
  );
}

export type Visit = (keywords: JsonSchema, property: string | undefined) => void;

/** Gives a function that visits a schema and all schemas within it. Over all of its calls, it visits each of them once. */
export function schemaWalker(root: JsonSchema, visit: Visit): (schema: unknown, property?: string) => void {
  const seen = new Set<string>();
  const walk = (schema: unknown, property?: string, depth = 0): void => {
    if (!isSchemaObject(schema) || depth > MAX_DEPTH) return;
    const text = JSON.stringify(schema, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value));
    if (seen.has(text)) return;
    seen.add(text);
    // A reference that leads nowhere is reported where a value meets it.
    const keywords = orElse<JsonSchema>({}, () => flatten(schema, root).keywords);
    visit(keywords, property);
    SUBSCHEMAS.flatMap((keyword) => keywords[keyword]).forEach((child) => walk(child, property, depth + 1));
    for (const map of MAPS_OF_SUBSCHEMAS.map((keyword) => keywords[keyword]).filter(isSchemaObject)) {
      Object.entries(map).forEach(([name, child]) => walk(child, name, depth + 1));
    }
  };
  return walk;
}
