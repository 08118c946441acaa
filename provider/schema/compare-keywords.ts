import { DiagnosticError } from '../core/diagnostic';
import { JsonSchema } from '../settings/types';

/** The keywords that say how a property is compared with what read gives. */
export const COMPARE_KEYWORDS = ['x-compare', 'x-ordered', 'x-read-as'];

const COMPARISONS = ['exact', 'ignore-case', 'unordered', 'json', 'date-time'] as const;

export type Comparison = typeof COMPARISONS[number];

export function comparisonOf(keywords: JsonSchema): Comparison | undefined {
  return COMPARISONS.find((name) => name === keywords['x-compare']);
}

/** A value that is not understood would be ignored, and the drift that it was meant to end would stay. */
export function checkCompareKeywords(keywords: JsonSchema): void {
  const { 'x-compare': compare, 'x-read-as': readAs, 'x-ordered': ordered } = keywords;
  const refuse = (keyword: string, fix: string): never => {
    throw new DiagnosticError(`The schema has "${keyword}": ${JSON.stringify(keywords[keyword])}`, fix);
  };
  if (compare !== undefined && !comparisonOf(keywords)) refuse('x-compare', `Write one of ${COMPARISONS.join(', ')}.`);
  if (compare === 'unordered' && ordered === true) refuse('x-compare', 'The same array has x-ordered. Remove one of them.');
  if (readAs !== undefined && (typeof readAs !== 'string' || readAs === '')) {
    refuse('x-read-as', 'Write the name that this property has '
    + 'in the result of read.');
  }
}
