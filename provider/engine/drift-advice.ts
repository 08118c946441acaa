import { Difference, nameOf } from './compare';
import { DriftDetector, outsideLists } from './drift';
import { forEveryItem } from './learned';
import { match } from './match';
import { Rewrite, REWRITES } from './rewrites';
import { equalJson, isJsonObject, Json, Path } from '../core/json';
import { formatPath, valueAt } from '../core/paths';

/* The parts of warnings that say which option ends a difference. They quote no values. */

const SHOWN_CURES = 5;

const COMPARE_KEYWORDS: Partial<Record<Rewrite, string>> = { case: 'ignore-case', order: 'unordered', json: 'json', instant: 'date-time' };

/** What a read has found. `previous` is the value from before the update that it follows. */
export interface Reading {
  readonly applied: Json;
  readonly real: Json;
  readonly previous?: Json;
}

/** One line for each property that differs. */
export function curesFor(drift: readonly Difference[], reading: Reading, detector: DriftDetector): string {
  const byProperty = new Map(drift.map((difference) => [formatPath(forEveryItem(difference.path)), difference]));
  return [...byProperty].slice(0, SHOWN_CURES).map(([property, difference]) => {
    const cure = cureFor(difference, property, reading, detector);
    return property === '' ? `The value: ${cure}` : `${property}: ${cure} To stop comparing it, set ${option('ignoreDrift', property)}.`;
  }).join('\n');
}

function cureFor({ path, real, desired }: Difference, property: string, reading: Reading, detector: DriftDetector): string {
  const isTyped = detector.rules.declaredAt !== undefined;
  if (real === null) {
    const parent = valueAt(reading.real, path.slice(0, -1));
    const sent = valueAt(reading.applied, path.slice(0, -1));
    const isOtherName = (key: string): boolean => valueAt(sent, [key]) === null && equalJson(valueAt(parent, [key]), desired);
    const other = isJsonObject(parent) ? Object.keys(parent).find(isOtherName) : undefined;
    if (!isTyped) return other === undefined ? 'have read give it.' : `read seems to call it ${other}. Have read use the name in desired.`;
    return other === undefined
      ? 'if read never gives it, mark it "writeOnly": true. If read gives it under another name, put that name in "x-read-as".'
      : `read seems to call it ${other}. If so, mark it "x-read-as": ${JSON.stringify(other)}.`;
  }
  const whole = outsideLists(path);
  const spelling = spellingCure(valueAt(reading.applied, whole), valueAt(reading.real, whole), whole, detector);
  if (spelling) return spelling;

  const rewritten = `If the server rewrites it, write it as read gives it${canNormalize(detector) ? `, or add ${NORMALIZE}` : ''}.`;
  if (!detector.updateTakes(path) || detector.replaces(path)) return `to restore it, apply with -replace. ${rewritten}`;
  const isUnchanged = reading.previous !== undefined && equalJson(valueAt(reading.previous, path), real);
  if (!isUnchanged || property === '') return `i${rewritten.slice(1)}`;
  const replace = isTyped ? 'mark it "x-replace": true' : `set ${option('replaceOn', property)}`;
  return `it still has its old value. If update cannot change it, apply with -replace, and ${replace} for later changes.`;
}

/** For two values that differ only in ways that servers rewrite values, how to have them count as equal. */
export function spellingCure(desired: Json, real: Json, path: Path, detector: DriftDetector): string | undefined {
  const { differences, rewrites } = match(desired, real, { known: () => [], possible: () => REWRITES }, path);
  if (differences.length > 0 || rewrites.length === 0) return undefined;
  const declared = detector.rules.declaredAt?.(rewrites[0].path);
  const [keyword, ...others] = new Set(rewrites.map(({ rewrite }) => COMPARE_KEYWORDS[rewrite]));
  const start = 'only its spelling differs. If that is harmless, write it as read gives it';
  if (declared && keyword && others.length === 0) return `${start}, or mark it "x-compare": "${keyword}".`;
  if (declared?.isExact) return `${start}, or remove "x-compare": "exact".`;
  return canNormalize(detector) ? `${start}, or add ${NORMALIZE}.` : `${start}.`;
}

export function removedKeysAdvice(paths: readonly Path[], { rules }: DriftDetector): string {
  const cure = rules.settings.handler?.http
    ? 'If the API clears a property that is sent as null, mark it "nullable": true before you remove it.'
    : 'Have update clear each key that previous has and desired lacks.';
  return `${paths.map((path) => `  ${nameOf({ path })}: read gives its old value`).join('\n')}\n\nA key that is not set is not compared, `
    + `so no plan will show this. Unless that value is the default, set the key to the value that you want. ${cure}`;
}

const NORMALIZE = 'a normalize method (onNormalize, on_normalize)';

/** A REST API has no code of the user's. */
function canNormalize({ rules }: DriftDetector): boolean {
  return !rules.settings.handler?.http;
}

function option(prop: 'ignoreDrift' | 'replaceOn', property: string): string {
  return `${prop} (${prop === 'ignoreDrift' ? 'ignore_drift' : 'replace_on'}) to include ${JSON.stringify(property)}`;
}
