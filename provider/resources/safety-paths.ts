import { DefinedType } from './typed/definitions';
import { isHidden } from './typed/schema';
import { DiagnosticError, fix } from '../core/diagnostic';
import { isJsonObject, Json } from '../core/json';
import { canMatch, currentSpelling, EVERY, formatPath, oldSpellingFix, parsePath, quotedPath, Step, valueAt } from '../core/paths';
import { Settings } from '../settings/settings';
import { isWithinOneSlip } from '../core/spelling';
import { isUnknown } from '../engine/decide';
import { Call } from '../protocol/provider';
import { resolvePath } from '../schema/paths';
import { isSecret } from '../schema/shape';

/* Checks the paths in options. A misspelt one would update what must be replaced, print what must be hidden, or keep reporting drift. */

const PROPS = { replace_on: 'replaceOn', sensitive_outputs: 'sensitiveOutputs', ignore_drift: 'ignoreDrift' } as const;
type Option = keyof typeof PROPS;

const SYNTAX = 'A path is written like a.b, a[0].b, a[*].b or a["b.c"].';

/** Shorter keys are too often one letter away from a different key. */
const SHORTEST_MISSPELT = 4;

export interface NearMiss {
  readonly text: string;
  /** The path that the value has. */
  readonly meant: readonly Step[];
}

/**
 * The paths that match nothing in any of the values, but would with one key spelt slightly differently. Any other path may name a key that
 * is optional and absent. So may one that quotes the key in brackets, and one whose neighbour is listed too.
 */
export function nearMisses(texts: readonly string[] = [], values: readonly unknown[]): NearMiss[] {
  const isListed = (meant: readonly Step[]): boolean => texts.some((text) => formatPath(parsePath(text) ?? []) === formatPath(meant));
  return texts.filter((text) => !matchesAny(text, values)).flatMap((text) => {
    const meant = values.flatMap((value) => correctionsOf(text, value, parsePath(text) ?? [text])).find((path) => !isListed(path));
    return meant ? [{ text, meant }] : [];
  });
}

/** `outcome` says what has happened to the object, if the fault could not be seen before the apply. */
export function nearMissError(name: string, option: Option, { text, meant }: NearMiss, outcome?: string): DiagnosticError {
  return new DiagnosticError(
    `${name}: ${text} in ${PROPS[option]} (${option}) looks misspelt`,
    `The object has nothing at ${text}, but it has ${formatPath(meant)}. Correct the path. If you do mean a key that is absent now, `
    + `write the path as ${quotedPath(parsePath(text) ?? [text])}.${outcome ? `\n\n${outcome}` : ''}`,
  );
}

/** Refuses a path that names a part of one of the values in an old spelling. `real` is what read gave, or the outputs. */
export function refuseOldSpellings(name: string, settings: Settings, desired: readonly unknown[], real: unknown = null): void {
  refuseSpellings(name, settings, (text, option) => {
    // A construct has checked the user's paths against `desired`, and adds each key that holds a sensitive token as it is.
    if (option === 'sensitive_outputs' && settings.construct && desired.some((value) => valueAt(value, [text]) !== null)) return undefined;
    return [...desired, real].map((value) => currentSpelling(value, text, isUnknown)).find(Boolean);
  });
}

function refuseSpellings(name: string, settings: Settings, respell: (text: string, option: Option) => string | undefined): void {
  for (const option of Object.keys(PROPS) as Option[]) {
    for (const text of settings[option] ?? []) {
      const current = respell(text, option);
      if (!current) continue;
      const summary = `${name}: ${text} in ${PROPS[option]} (${option}) is an old spelling`;
      throw new DiagnosticError(summary, fix('definition', oldSpellingFix(current)));
    }
  }
}

/** For a map or an object. A match in any of its desired `values` counts, because a key may be being added or removed. */
export function checkValuePaths(name: string, settings: Settings, values: readonly unknown[], call: Call, ignored?: string[]): void {
  refuseOldSpellings(name, settings, values);
  const [miss] = nearMisses(settings.replace_on, values);
  if (miss) throw nearMissError(name, 'replace_on', miss);
  const unmatched = (texts: readonly string[] = []): string[] => texts.filter((text) => !matchesAny(text, values));
  warnOfUnmatched(name, 'replace_on', unmatched(settings.replace_on).filter((text) => !text.startsWith('["')), call);
  warnOfUnmatched(name, 'ignore_drift', unmatched(ignored ?? settings.ignore_drift), call);
}

/** A schema lists every property, the optional ones too, so a path in `replace_on` that it lacks can never match. */
export function checkSchemaPaths(name: string, type: DefinedType, settings: Settings, desired: unknown, call: Call): void {
  const { shape } = type;
  checkSensitivePaths(name, type, settings, desired);
  const unmatched = (texts: readonly string[] = []): string[] => texts.filter((text) => resolvePath(shape, text) === undefined);
  const [text] = unmatched(settings.replace_on);
  if (text !== undefined) {
    throw new DiagnosticError(`${name}: ${text} in replaceOn (replace_on) matches nothing`, [
      'The schema has no property there, so no change would replace the object.',
      fix('definition', `Correct the path, or remove it. ${SYNTAX}`),
    ]);
  }
  warnOfUnmatched(name, 'ignore_drift', unmatched(settings.ignore_drift), call);
}

/** A path that is far from every property may name an output that is not an attribute, to keep it out of logs. */
export function checkSensitivePaths(name: string, type: DefinedType, settings: Settings, desired: unknown = null): void {
  // Within a dynamic value, only the value itself shows an old spelling.
  refuseSpellings(name, settings, (text) => {
    const resolved = resolvePath(type.shape, text);
    return resolved?.isOld ? resolved.text : currentSpelling(desired, resolved?.text ?? text, isUnknown);
  });
  const { properties } = type.shape;
  const names = Object.fromEntries(properties.flatMap((property) => [[property.name, null], [property.attribute, null]]));
  const [miss] = nearMisses(settings.sensitive_outputs, [names]);
  if (miss) throw nearMissError(name, 'sensitive_outputs', miss);
  const printed = properties.find((each) => isHidden({ ...type, settings }, each) && !isHidden(type, each) && !isSecret(each.shape));
  if (!printed) return;
  throw new DiagnosticError(`${name}: the provider block cannot hide ${printed.attribute}`, 'Terraform reads the schema before the '
    + 'provider block, so plans would print the value. Set sensitive or sensitive_outputs in the definitions file instead of in types.');
}

function warnOfUnmatched(name: string, option: Option, texts: readonly string[], call: Call): void {
  if (texts.length === 0) return;
  call.warn(
    `${name}: a path in ${PROPS[option]} (${option}) matches nothing`,
    [
      `The value has nothing at ${texts.join(', ')}, so the path has no effect now.`,
      fix('definition', `Correct it or remove it. ${SYNTAX}`),
    ],
  );
}

function matchesAny(text: string, values: readonly unknown[]): boolean {
  return values.some((value) => canMatch(value, text, isUnknown));
}

function correctionsOf(text: string, node: unknown, [step, ...rest]: readonly Step[]): Step[][] {
  if (step === undefined || isUnknown(node) || !(Array.isArray(node) || isJsonObject(node as Json))) return [];
  const children = node as Record<string, unknown>;
  const keys = Object.keys(children);
  const followed = step === EVERY ? keys : keys.filter((key) => key === String(step));
  if (followed.length > 0) return followed.flatMap((key) => correctionsOf(text, children[key], rest)).map((tail) => [step, ...tail]);
  if (typeof step !== 'string' || text.includes(`[${JSON.stringify(step)}]`)) return [];
  return keys.filter((key) => isMisspelling(step, key)).map((key) => [key, ...rest]);
}

function isMisspelling(given: string, key: string): boolean {
  const [left, right] = [given, key].map((text) => text.toLowerCase().replace(/[-_\s]/g, ''));
  if (left === right) return true;
  // Keys such as ipv4 and ipv6 are numbered, not misspelt.
  const isNumbered = left.replace(/\d/g, '') === right.replace(/\d/g, '');
  return !isNumbered && Math.max(left.length, right.length) >= SHORTEST_MISSPELT && isWithinOneSlip(left, right);
}
