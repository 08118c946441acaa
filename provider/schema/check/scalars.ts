import { compareNumbers, decimalOf, isMultiple } from './numbers';
import { isList, isObject, isSettled, PartialJson, read, Visit } from './visit';
import { Decimal } from '../../core/decimal';
import { equalJson, Json } from '../../core/json';
import { fromPlain } from '../../core/json-plain';
import { writeJson } from '../../core/json-write';
import { orElse } from '../../core/or-else';

const TYPES = new Map<unknown, readonly [name: string, has: (value: PartialJson) => boolean]>([
  ['null', ['null', (value): boolean => value === null]],
  ['boolean', ['a boolean', (value): boolean => typeof value === 'boolean']],
  ['string', ['a string', (value): boolean => typeof value === 'string']],
  ['number', ['a number', (value): boolean => value instanceof Decimal]],
  ['integer', ['a whole number', (value): boolean => value instanceof Decimal && !value.text.includes('.')]],
  ['array', ['a list', Array.isArray]],
  ['object', ['an object', isObject]],
]);

const SHOWN_CHOICES = 20;

export function checkType(visit: Visit, value: PartialJson): void {
  if (TYPES.get(visit.keywords.type)?.[1](value)) return;
  const types = [visit.keywords.type ?? []].flat().map((name) => TYPES.get(name));
  if (types.length === 0 || types.some((type) => type?.[1](value))) return;
  if (types.includes(undefined)) visit.skip('type');
  else visit.refuse('type', `It must be ${types.map((type) => type?.[0]).join(' or ')}.`);
}

export function checkEnum(visit: Visit, value: PartialJson): void {
  const { const: only, enum: choices } = visit.keywords;
  if (only === undefined && choices === undefined) return;
  const lists = { enum: read(visit, 'enum', isList), const: only === undefined ? undefined : [only] };
  for (const [keyword, list] of Object.entries(lists)) {
    if (!list) continue;
    const allowed = list.flatMap(asJson);
    if (!isSettled(value)) {
      visit.outcome.undecided = true;
    } else if (!allowed.some((choice) => equalJson(choice, value))) {
      const shown = allowed.slice(0, SHOWN_CHOICES).map(writeJson).join(', ') + (allowed.length > SHOWN_CHOICES ? ', …' : '');
      const wanted = allowed.length === 1 ? shown : `one of ${shown}`;
      visit.refuse(keyword, allowed.length === 0 ? 'The schema allows no value here.' : `It must be ${wanted}.`);
    }
  }
}

/** YAML can write what no JSON value equals, such as `.inf`. */
function asJson(choice: unknown): Json[] {
  return orElse([], () => [fromPlain(choice)]);
}

export function checkNumber(visit: Visit, value: Decimal): void {
  const bounds = [['minimum', 'exclusiveMinimum', -1, 'less'], ['maximum', 'exclusiveMaximum', 1, 'greater']] as const;
  for (const [inclusive, exclusive, side, word] of bounds) {
    // In draft 4 and OpenAPI 3.0, the exclusive keyword is a flag on the other one.
    const flag = visit.keywords[exclusive];
    for (const keyword of typeof flag === 'boolean' ? [inclusive] : [inclusive, exclusive]) {
      const bound = numberAt(visit, keyword);
      if (!bound) continue;
      const isExclusive = keyword === exclusive || flag === true;
      const order = compareNumbers(value, bound);
      if (order !== side && !(isExclusive && order === 0)) continue;
      visit.refuse(keyword, `It is ${word} than ${isExclusive ? 'or equal to ' : ''}${bound}.`);
    }
  }
  const divisor = numberAt(visit, 'multipleOf');
  if (divisor?.text === '0') visit.skip('multipleOf');
  else if (divisor && !isMultiple(value, divisor)) visit.refuse('multipleOf', `It is not a multiple of ${divisor}.`);
}

export function checkString(visit: Visit, value: string): void {
  const { pattern = null, minLength, maxLength } = visit.keywords;
  if (minLength !== undefined || maxLength !== undefined) {
    // Spreading a long text into its characters would take twenty times its size.
    const length = value.replace(/[\ud800-\udbff][\udc00-\udfff]/g, '.').length;
    checkCount(visit, 'Length', 'characters', length, length);
  }
  if (pattern !== null && visit.pattern('pattern', pattern)?.test(value) === false) {
    visit.refuse('pattern', `It does not match the pattern ${String(pattern)}.`);
  }
}

/** Checks `min…` and `max…` against a count that will be between `least` and `most`. */
export function checkCount(visit: Visit, suffix: string, noun: string, least: number, most: number, defaultMinimum = 0): void {
  const minimum = Number(numberAt(visit, `min${suffix}`)?.text ?? defaultMinimum);
  const maximum = Number(numberAt(visit, `max${suffix}`)?.text ?? Infinity);
  if (most < minimum) visit.refuse(`min${suffix}`, `It has too few ${noun}: the minimum is ${minimum}.`);
  if (least > maximum) visit.refuse(`max${suffix}`, `It has too many ${noun}: the maximum is ${maximum}.`);
  visit.outcome.undecided ||= least < minimum || most > maximum;
}

function numberAt(visit: Visit, keyword: string): Decimal | undefined {
  return decimalOf(read(visit, keyword, (value): value is unknown => decimalOf(value) !== undefined));
}
