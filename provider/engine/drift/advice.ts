import { Advice, paragraph } from '../advice';
import { Difference, outsideLists } from './compare';
import { DriftDetector } from './detector';
import { forEveryItem } from './learned';
import { match } from './match';
import { Rewrite, REWRITES } from './rewrites';
import { equalJson, isJsonObject, Json, Path } from '../../core/json';
import { formatPath, valueAt } from '../../core/paths';

/* The parts of messages that tell the user how to get rid of a difference. They quote no values. */

const SHOWN_FIXES = 5;

/** The override of an OpenAPI type that stands for each keyword. */
const OVERRIDES = { 'writeOnly': 'writeOnly', 'x-read-as': 'readAs', 'x-replace': 'replace', 'x-compare': 'compare' };

const COMPARE_KEYWORDS: Partial<Record<Rewrite, string>> = { case: 'ignore-case', order: 'unordered', json: 'json', instant: 'date-time' };

/** What a read has found. `isUnchanged` says that it follows an update, and gives the values from before that update. */
export interface Reading {
  readonly applied: Json;
  readonly real: Json;
  readonly isUnchanged?: boolean;
}

/** One line for each property that differs. */
export function fixesForDrift(drift: readonly Difference[], reading: Reading, detector: DriftDetector): string {
  const byProperty = new Map(drift.map((difference) => [formatPath(forEveryItem(difference.path)), difference]));
  return [...byProperty].slice(0, SHOWN_FIXES).map(([property, difference]) => {
    const fix = fixFor(difference, property, reading, detector);
    return property === '' ? `The value: ${fix}` : `${property}: ${fix} To stop comparing it, set ${option('ignoreDrift', property)}.`;
  }).join('\n');
}

function fixFor({ path, real, desired }: Difference, property: string, reading: Reading, detector: DriftDetector): string {
  const isTyped = detector.rules.declaredAt !== undefined;
  if (desired === null && reading.isUnchanged) return fixForRemovedKey(detector);
  if (real === null) {
    const parent = valueAt(reading.real, path.slice(0, -1));
    const sent = valueAt(reading.applied, path.slice(0, -1));
    const isOtherName = (key: string): boolean => valueAt(sent, [key]) === null && equalJson(valueAt(parent, [key]), desired);
    const other = isJsonObject(parent) ? Object.keys(parent).find(isOtherName) : undefined;
    if (!isTyped) return other === undefined ? 'have read give it.' : `read seems to call it ${other}. Have read use the name in desired.`;
    return other === undefined
      ? `read does not give it. If read never does, ${mark('writeOnly', true, detector)}. `
      + `If read gives it under another name, ${mark('x-read-as', 'NAME', detector)}.`
      : `read seems to call it ${other}. If so, ${mark('x-read-as', other, detector)}.`;
  }
  const whole = outsideLists(path);
  const spelling = fixForSpelling(valueAt(reading.applied, whole), valueAt(reading.real, whole), whole, detector);
  const replace = isTyped ? mark('x-replace', true, detector) : `set ${option('replaceOn', property)}`;
  const stuck = paragraph('If update cannot change it, apply with -replace.', property && `To have such edits replace it, ${replace}.`);
  if (spelling) return paragraph(spelling, reading.isUnchanged ? stuck : '');

  const rewritten = paragraph('If the server rewrites it, write it as read gives it.', normalizeAdvice(detector));
  if (!detector.updateTakes(path) || detector.replaces(path)) return `to restore it, apply with -replace. ${rewritten}`;
  return paragraph(`i${rewritten.slice(1)}`, reading.isUnchanged ? stuck : '');
}

/** If two values differ only by rewrites, such as letter case, this says how to make them count as equal. */
export function fixForSpelling(desired: Json, real: Json, path: Path, detector: DriftDetector): string | undefined {
  const { differences, rewrites } = match(desired, real, { known: () => [], possible: () => REWRITES }, path);
  if (differences.length > 0 || rewrites.length === 0) return undefined;
  const declared = detector.rules.declaredAt?.(rewrites[0].path);
  const [keyword, ...others] = new Set(rewrites.map(({ rewrite }) => COMPARE_KEYWORDS[rewrite]));
  const start = 'only its spelling differs. If that is harmless, write it as read gives it.';
  if (declared && keyword && others.length === 0) return `${start} To accept both spellings, ${mark('x-compare', keyword, detector)}.`;
  if (declared?.isExact) return `${start} To accept both spellings, remove "x-compare": "exact".`;
  return paragraph(start, normalizeAdvice(detector));
}

function fixForRemovedKey({ rules }: DriftDetector): string {
  const fix = rules.settings.handler?.http
    ? 'If the API clears a property that is sent as null, mark it "nullable": true in an overlay.'
    : 'Have update clear each key that previous has and desired lacks.';
  return `it was removed, but read gives its old value. ${fix} If that value is the default, or cannot be cleared, set the key again.`;
}

function normalizeAdvice({ rules }: DriftDetector): string {
  return new Advice(rules.settings).howToAdd('normalize').replace(/^Add/, 'To convert both values before they are compared, add');
}

/** How to give a property a keyword. The schema of an OpenAPI type comes from its spec, and is corrected through `overrides`. */
function mark(keyword: keyof typeof OVERRIDES, value: string | true, { rules }: DriftDetector): string {
  const text = JSON.stringify(value);
  return rules.settings.handler?.http ? `give it ${OVERRIDES[keyword]}: ${text} in overrides` : `mark it "${keyword}": ${text}`;
}

function option(prop: 'ignoreDrift' | 'replaceOn', property: string): string {
  return `${prop} (${prop === 'ignoreDrift' ? 'ignore_drift' : 'replace_on'}) to include ${JSON.stringify(property)}`;
}
