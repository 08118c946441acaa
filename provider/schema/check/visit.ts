import { Decimal } from '../../core/decimal';
import { Json, Path } from '../../core/json';
import { JsonSchema } from '../../settings/types';

/** Stands for a part of a value that is not known yet. As a property's value, it may also turn out to be absent. */
export const PENDING = Symbol('pending');

/** JSON, of which parts may be pending. */
export type PartialJson = null | boolean | string | Decimal | typeof PENDING | PartialJson[] | PartialObject;

export interface PartialObject {
  [key: string]: PartialJson;
}

export interface Fault {
  /** In the schema's names. For a missing property, it ends with that property. */
  readonly path: Path;
  readonly keyword: string;
  /** Whole sentences about the value at `path`. They may quote the schema, but never the value. */
  readonly message: string;
}

/** A schema refuses a value when there are faults. Without any, it accepts the value, or may do so if it is `undecided`. */
export interface Outcome {
  readonly faults: Set<Fault>;
  undecided: boolean;
  /** The keys or indexes that the schema has described, for `unevaluatedProperties` and `unevaluatedItems`. */
  readonly evaluated: Set<string | number>;
}

/** One schema as it is applied to one part of the value. This is all that the check of a keyword works with. */
export interface Visit {
  readonly keywords: JsonSchema;
  readonly outcome: Outcome;
  refuse(keyword: string, message: string, key?: string | number): void;
  /** Reports a keyword that cannot be checked. */
  skip(keyword: string, reason?: string): void;
  /** Applies a schema to the same value, or to the member at `key`. It does not affect this visit's outcome. */
  test(schema: unknown, key?: string | number): Outcome;
  /** Applies a schema to a property's name. */
  testName(schema: unknown, name: string): Outcome;
  /** As `test`, for a schema that must hold. */
  demand(schema: unknown, key?: string | number): void;
  /** The pattern, or `undefined` once it has been reported as one that cannot be checked. */
  pattern(keyword: string, source: unknown): RegExp | undefined;
  isReadOnly(property: string): boolean;
}

export function isObject(value: PartialJson): value is PartialObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Decimal);
}

export function isSettled(value: PartialJson): value is Json {
  return Array.isArray(value) || isObject(value) ? Object.values(value).every(isSettled) : value !== PENDING;
}

export function isPossible({ faults }: Outcome): boolean {
  return faults.size === 0;
}

export function isCertain(outcome: Outcome): boolean {
  return isPossible(outcome) && !outcome.undecided;
}

/** Adds the outcome of another schema for the same value. */
export function include(outcome: Outcome, other: Outcome): void {
  other.faults.forEach((fault) => outcome.faults.add(fault));
  other.evaluated.forEach((key) => outcome.evaluated.add(key));
  outcome.undecided ||= other.undecided;
}

/** A keyword's value, if it has the form that the keyword takes. Any other is reported. */
export function read<T>(visit: Visit, keyword: string, hasForm: (value: unknown) => value is T): T | undefined {
  const value = visit.keywords[keyword] ?? undefined;
  if (value === undefined || hasForm(value)) return value;
  visit.skip(keyword);
  return undefined;
}

export function isList(value: unknown): value is unknown[] {
  return Array.isArray(value);
}
