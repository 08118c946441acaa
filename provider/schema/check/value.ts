import { checkCombinations } from './choices';
import { checkList, checkObject } from './collections';
import { compilePattern } from './pattern';
import { checkEnum, checkNumber, checkString, checkType } from './scalars';
import { Fault, include, isObject, Outcome, PartialJson, PartialObject, PENDING, Visit } from './visit';
import { Decimal } from '../../core/decimal';
import { unlessRefused } from '../../core/diagnostic';
import { Path } from '../../core/json';
import { oncePerObject } from '../../core/lazy';
import { JsonSchema } from '../../settings/types';
import { withExactNumbers } from '../exact-numbers';
import { flatten, follow, isSchemaObject, respelled } from '../flatten';

export { PENDING } from './visit';
export type { Fault, PartialJson } from './visit';

export interface Findings {
  /** What is wrong with the value, whatever its pending parts turn out to be. */
  readonly faults: readonly Fault[];
  /** The keywords that apply to the value but cannot be checked. */
  readonly unchecked: readonly Fault[];
}

/**
 * Checks a value that is to be sent against a JSON Schema (draft 4 to 2020-12, or OpenAPI's) whose references are JSON pointers.
 * Validation libraries round numbers to doubles, have no notion of a pending part, and compare every pair for `uniqueItems`.
 * `within` is the part of the schema that describes the value.
 */
export function checkValue(schema: JsonSchema, value: PartialJson, within: unknown = schema): Findings {
  const checker = new Checker(schema, readingsOf(schema));
  const { faults } = checker.apply(within, partAt([], value), { depth: 0, isOldDraft: false, enclosing: () => [] });
  return { faults: [...faults], unchecked: checker.unchecked };
}

/** A part of the value. It remembers the outcome of each `$ref`, since references that branch would take exponential time. */
interface Part {
  readonly path: Path;
  readonly value: PartialJson;
  readonly members: Map<string | number, Part>;
  readonly outcomes: Map<unknown, Outcome>;
}

interface Scope {
  readonly depth: number;
  /** Up to draft 7, a `$ref` hides the keywords beside it. */
  readonly isOldDraft: boolean;
  /** The schemas around this one that describe the same part. Any of them can make a property read-only. */
  readonly enclosing: () => unknown[];
}

/** Any deeper, and the stack could overflow. */
const MAX_NESTING = 600;

function partAt(path: Path, value: PartialJson): Part {
  return { path, value, members: new Map(), outcomes: new Map() };
}

function memberOf({ path, value, members }: Part, key: string | number): Part {
  return cached(members, key, () => partAt([...path, key], (value as PartialObject)[key]));
}

function emptyOutcome(undecided: boolean): Outcome {
  return { faults: new Set(), undecided, evaluated: new Set() };
}

function cached<K, V>(cache: Map<K, V>, key: K, make: () => V): V {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key) as V;
}

/** What is worked out once for each part of a schema. */
interface Readings {
  readonly patterns: Map<string, RegExp | undefined>;
  readonly spellings: Map<JsonSchema, JsonSchema>;
  readonly flattened: Map<unknown, JsonSchema>;
}

const readingsOf = oncePerObject<JsonSchema, Readings>(() => ({ patterns: new Map(), spellings: new Map(), flattened: new Map() }));

class Checker {
  public readonly unchecked: Fault[] = [];

  public constructor(private readonly root: JsonSchema, private readonly readings: Readings) {}

  public apply(schema: unknown, part: Part, outer: Scope): Outcome {
    const { value } = part;
    if (schema === true || schema === undefined || schema === null) return emptyOutcome(false);
    if (value === PENDING) return emptyOutcome(true);
    const keywords = isSchemaObject(schema) ? cached(this.readings.spellings, schema, () => withExactNumbers(respelled(schema))) : {};
    // Specs use `nullable` beside `enum` and in several choices of one `oneOf`, and always mean that null is allowed.
    if (value === null && (keywords.nullable || keywords['x-nullable'])) return emptyOutcome(true);

    const isOldDraft = typeof keywords.$schema === 'string' ? /\/draft-0\d\//.test(keywords.$schema) : outer.isOldDraft;
    const scope = { depth: outer.depth + 1, isOldDraft, enclosing: (): unknown[] => [...outer.enclosing(), schema] };
    const visit = this.visit(keywords, part, scope);
    if (schema === false) visit.refuse('false', 'The schema does not allow it.');
    else if (!isSchemaObject(schema)) visit.skip('subschema', 'it is neither an object nor a boolean');
    else if (scope.depth > MAX_NESTING) visit.skip('$ref', `it is nested over ${MAX_NESTING} levels deep`);
    else this.checkKeywords(visit, part, scope);
    return visit.outcome;
  }

  private checkKeywords(visit: Visit, part: Part, scope: Scope): void {
    const { keywords, outcome } = visit;
    const { value, path } = part;
    for (const keyword of ['$ref', '$dynamicRef', '$recursiveRef']) {
      if (typeof keywords[keyword] === 'string') this.checkReference(visit, keyword, part, scope);
    }
    if (scope.isOldDraft && typeof keywords.$ref === 'string') return;
    checkType(visit, value);
    checkEnum(visit, value);
    checkCombinations(visit, path);
    if (typeof value === 'string') checkString(visit, value);
    else if (value instanceof Decimal) checkNumber(visit, value);
    else if (Array.isArray(value)) checkList(visit, value);
    else if (isObject(value)) checkObject(visit, value);
    // `format` is not checked, yet it may be all that tells the choices of a `oneOf` apart.
    outcome.undecided ||= keywords.format !== undefined && (typeof value === 'string' || value instanceof Decimal);
  }

  private checkReference(visit: Visit, keyword: string, part: Part, scope: Scope): void {
    const target = unlessRefused(() => follow(String(visit.keywords[keyword]), this.root));
    if (target === undefined) {
      // It may describe any member.
      const { value } = part;
      for (const key of Array.isArray(value) ? value.keys() : Object.keys(isObject(value) ? value : {})) visit.outcome.evaluated.add(key);
      return visit.skip(keyword, 'it does not point at one part of the schema');
    }
    if (!part.outcomes.has(target)) {
      // A reference that comes back to itself for the same value adds nothing.
      part.outcomes.set(target, emptyOutcome(true));
      part.outcomes.set(target, this.apply(target, part, scope));
    }
    include(visit.outcome, part.outcomes.get(target) as Outcome);
  }

  private visit(keywords: JsonSchema, part: Part, scope: Scope): Visit {
    const { path } = part;
    const outcome = emptyOutcome(false);
    const schemasOf = (key: string | number): unknown[] => scope.enclosing().flatMap((schema) => this.memberSchema(schema, key) ?? []);
    const skip: Visit['skip'] = (keyword, reason = 'its value is not one that the keyword takes') => {
      outcome.undecided = true;
      this.unchecked.push({ path, keyword, message: `The schema's "${keyword}" cannot be checked: ${reason}.` });
    };
    const test: Visit['test'] = (schema, key) => (key === undefined
      ? this.apply(schema, part, scope)
      : this.apply(schema, memberOf(part, key), { ...scope, enclosing: () => schemasOf(key) }));
    return {
      keywords,
      outcome,
      skip,
      test,
      refuse: (keyword, message, key) => void outcome.faults.add({ path: key === undefined ? path : [...path, key], keyword, message }),
      testName: (schema, name) => this.apply(schema, partAt(path, name), scope),
      demand: (schema, key): void => {
        if (schema === undefined) return;
        const result = test(schema, key);
        include(outcome, key === undefined ? result : { ...result, evaluated: new Set([key]) });
      },
      pattern: (keyword, source): RegExp | undefined => {
        if (typeof source === 'object') return void skip(keyword);
        const pattern = cached(this.readings.patterns, String(source), () => compilePattern(String(source)));
        if (!pattern) skip(keyword, `${String(source)} is not a regular expression in a dialect that is understood`);
        return pattern;
      },
      isReadOnly: (name) => schemasOf(name).some((schema) => this.flat(schema).readOnly === true),
    };
  }

  private memberSchema(schema: unknown, key: string | number): unknown {
    const { properties, additionalProperties, items } = this.flat(schema);
    if (typeof key === 'number') return isSchemaObject(items) ? items : undefined;
    return isSchemaObject(properties) && Object.hasOwn(properties, key) ? properties[key] : additionalProperties;
  }

  private flat(schema: unknown): JsonSchema {
    return cached(this.readings.flattened, schema, () => unlessRefused(() => flatten(schema, this.root).keywords) ?? {});
  }
}
