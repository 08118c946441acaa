import { factsOf } from '../handler-facts';
import { fix, Text } from '../../core/diagnostic';
import { Advice } from '../advice';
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
const OVERRIDES = {
  'writeOnly': 'writeOnly', 'x-read-as': 'readAs', 'x-replace': 'replace', 'x-compare': 'compare', 'x-computed': 'computed',
};

const COMPARE_KEYWORDS: Partial<Record<Rewrite, string>> = { case: 'ignore-case', order: 'unordered', json: 'json', instant: 'date-time' };

/** What a read has found. `isUnchanged` says that it follows an update, and gives the values from before that update. */
export interface Reading {
  readonly applied: Json;
  readonly real: Json;
  readonly isUnchanged?: boolean;
}

/** One line for each property that differs. */
export function fixesForDrift(drift: readonly Difference[], reading: Reading, detector: DriftDetector): Text {
  const byProperty = new Map(drift.map((difference) => [formatPath(forEveryItem(difference.path)), difference]));
  return [...byProperty].slice(0, SHOWN_FIXES).map(([property, difference], index) => [
    index > 0 && '\n',
    `${property || 'The value'}:`,
    fixFor(difference, property, reading, detector),
    property && fix('ignoreDrift', `To stop comparing it, set ${option('ignoreDrift', property)}.`),
  ]);
}

function fixFor({ path, real, desired }: Difference, property: string, reading: Reading, detector: DriftDetector): Text {
  const isTyped = detector.rules.declaredAt !== undefined;
  const computed = isTyped && desired === null && valueAt(reading.applied, path) === null
    && mark('If the server chooses the value when it is not set', 'x-computed', true, detector);
  if (desired === null && reading.isUnchanged) return [fixForRemovedKey(detector), computed];
  if (computed) return ['it is not set, and has changed since the last apply. To keep the value, set it.', computed];
  if (real === null) {
    const parent = valueAt(reading.real, path.slice(0, -1));
    const sent = valueAt(reading.applied, path.slice(0, -1));
    const isOtherName = (key: string): boolean => valueAt(sent, [key]) === null && equalJson(valueAt(parent, [key]), desired);
    const other = isJsonObject(parent) ? Object.keys(parent).find(isOtherName) : undefined;
    if (other !== undefined) {
      const cure = isTyped ? mark('If so', 'x-read-as', other, detector) : fix('definition', 'Have read use the name in desired.');
      return [`read seems to call it ${other}.`, cure];
    }
    if (!isTyped) return fix('definition', 'have read give it.');
    return [
      'read does not give it.',
      mark('If read never does', 'writeOnly', true, detector),
      mark('If read gives it under another name', 'x-read-as', 'NAME', detector),
    ];
  }
  const whole = outsideLists(path);
  const spelling = fixForSpelling(valueAt(reading.applied, whole), valueAt(reading.real, whole), whole, detector);
  const purpose = 'To have such edits replace it';
  const replace = isTyped
    ? mark(purpose, 'x-replace', true, detector)
    : fix('replaceOn', `${purpose}, set ${option('replaceOn', property)}.`);
  const stuck = reading.isUnchanged && ['If update cannot change it, apply with -replace.', property && replace];
  if (spelling) return [spelling, stuck];

  const rewritten = ['the server rewrites it, write it as read gives it.', normalizeAdvice(detector)];
  if (!detector.updateTakes(path) || detector.replaces(path)) return ['to restore it, apply with -replace. If', rewritten];
  return ['if', rewritten, stuck];
}

/** If two values differ only by rewrites, such as letter case, this says how to make them count as equal. */
export function fixForSpelling(desired: Json, real: Json, path: Path, detector: DriftDetector): Text {
  const { differences, rewrites } = match(desired, real, { known: () => [], possible: () => REWRITES }, path);
  if (differences.length > 0 || rewrites.length === 0) return undefined;
  const declared = detector.rules.declaredAt?.(rewrites[0].path);
  const [keyword, ...others] = new Set(rewrites.map(({ rewrite }) => COMPARE_KEYWORDS[rewrite]));
  const start = 'only its spelling differs. If that is harmless, write it as read gives it.';
  if (declared && keyword && others.length === 0) return [start, mark('To accept both spellings', 'x-compare', keyword, detector)];
  if (declared?.isExact) return [start, fix('definition', 'To accept both spellings, remove "x-compare": "exact".')];
  return [start, normalizeAdvice(detector)];
}

function fixForRemovedKey({ rules }: DriftDetector): Text {
  return [
    'it was removed, but read gives its old value.',
    fix('definition', factsOf(rules.settings).isFromSpec
      ? 'If the API clears a property that is sent as null, mark it "nullable": true in an overlay.'
      : 'Have update clear each key that previous has and desired lacks.'),
    'If that value is the default, or cannot be cleared, set the key again.',
  ];
}

function normalizeAdvice({ rules }: DriftDetector): Text {
  return new Advice(rules.settings).howToAdd('normalize', 'To convert both values before they are compared');
}

/** How to give a property a keyword. The schema of an OpenAPI type comes from its spec, and is corrected through `overrides`. */
function mark(when: string, keyword: keyof typeof OVERRIDES, value: string | true, { rules }: DriftDetector): Text {
  const text = JSON.stringify(value);
  const how = factsOf(rules.settings).isFromSpec ? `give it ${OVERRIDES[keyword]}: ${text} in overrides` : `mark it "${keyword}": ${text}`;
  return fix('definition', `${when}, ${how}.`);
}

function option(prop: 'ignoreDrift' | 'replaceOn', property: string): string {
  return `${prop} (${prop === 'ignoreDrift' ? 'ignore_drift' : 'replace_on'}) to include ${JSON.stringify(property)}`;
}
