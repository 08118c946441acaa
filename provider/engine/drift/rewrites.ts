import { Decimal } from '../../core/decimal';
import { equalJson, isJsonObject, Json } from '../../core/json';
import { parseJson } from '../../core/json-parse';
import { writeJson } from '../../core/json-write';
import { holdsMask, masks } from '../../core/mask';
import { orElse } from '../../core/or-else';

/**
 * A rewrite is a harmless change that a server makes to a value that it is sent. State holds these names, so they must not change.
 * Keys that a server adds to list items need no name, because a key that `desired` lacks is never compared.
 */
export const REWRITES = ['space', 'hash', 'slash', 'case', 'instant', 'text', 'json', 'mask', 'empty', 'float', 'zeros', 'order'] as const;

export type Rewrite = typeof REWRITES[number];

/** These combine, in this order: " #FF00AA" may come back as "ff00aa". */
const TEXT_EDITS: readonly (readonly [Rewrite, (text: string) => string])[] = [
  ['space', (text): string => text.trim()],
  ['hash', (text): string => text.replace(/^#/, '')],
  ['slash', (text): string => text.replace(/\/$/, '')],
  ['case', (text): string => text.toLowerCase()],
];

const WHOLE_REWRITES: readonly (readonly [Rewrite, (sent: Json, read: Json) => boolean])[] = [
  ['instant', (sent, read): boolean => instantOf(sent) !== undefined && instantOf(sent) === instantOf(read)],
  ['text', (sent, read): boolean => isTextOf(sent, read) || isTextOf(read, sent)],
  ['json', (sent, read): boolean => documentIn(sent) !== undefined && equalJson(documentIn(sent), documentIn(read))],
  ['mask', (sent, read): boolean => masks(sent, read) && !holdsMask(sent)],
  ['empty', (sent, read): boolean => read === null && isEmpty(sent)],
  ['float', isRounded],
  ['zeros', (sent, read): boolean => withoutZeros(sent) !== undefined && withoutZeros(sent) === withoutZeros(read)],
];

/** The fewest of the allowed rewrites that explain why two values differ, or `undefined` if they cannot. */
export function explain(sent: Json, read: Json, allowed: readonly Rewrite[]): Rewrite[] | undefined {
  if (allowed.length === 0) return undefined;
  if (typeof sent === 'string' && typeof read === 'string') {
    const suffices = (names: readonly Rewrite[]): boolean => edited(sent, names) === edited(read, names);
    let needed = TEXT_EDITS.map(([name]) => name).filter((name) => allowed.includes(name));
    if (suffices(needed)) {
      for (const name of needed) {
        const others = needed.filter((other) => other !== name);
        if (suffices(others)) needed = others;
      }
      return needed;
    }
  }
  const found = WHOLE_REWRITES.find(([name, applies]) => allowed.includes(name) && applies(sent, read));
  return found && [found[0]];
}

/** The object or list in a text that is a spelling of JSON. */
export function commonDocument(text: string): Json | undefined {
  return /[{[]/.test(text) ? documentIn(text) ?? documentIn(edited(text, REWRITES)) : undefined;
}

/** Text that all spellings of a string, number or boolean share, unless it is JSON text. */
export function commonSpelling(value: Json): string {
  const text = typeof value === 'string' ? value : writeJson(value);
  const bare = edited(text, REWRITES);
  const number = Decimal.parse(bare)?.text;
  return instantOf(bare) ?? (number?.includes('.') ? String(Math.fround(Number(number))) : number) ?? bare;
}

function edited(text: string, names: readonly Rewrite[]): string {
  return TEXT_EDITS.reduce((result, [name, edit]) => (names.includes(name) ? edit(result) : result), text);
}

const TIMESTAMP = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::(\d\d)(?:[.,](\d{1,30}))?)? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?)?$/i;

/** Every digit of a fraction counts. A date alone is midnight in UTC, and a time with no zone equals only another such time. */
function instantOf(value: Json): string | undefined {
  const match = typeof value === 'string' ? TIMESTAMP.exec(value) as (string | undefined)[] | null : null;
  if (!match) return undefined;
  const [, date, time, seconds = '00', fraction = '', zone] = match;
  const local = `${date}T${time ?? '00:00'}:${seconds}`;
  const milliseconds = Date.parse(`${local}Z`);
  // Date.parse takes 30 February as a day in March.
  if (Number.isNaN(milliseconds) || !new Date(milliseconds).toISOString().startsWith(local)) return undefined;
  const [, sign = '+', hours = '0', minutes = '0'] = /^([+-])(\d\d):?(\d\d)?$/.exec(zone ?? '') ?? [];
  const offset = Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) * 60_000;
  return `${milliseconds - offset}+${fraction.replace(/0+$/, '')}${time && !zone ? ' local' : ''}`;
}

/** Whether `text` is the number or boolean `value` as a string. "1.50" is 1.5, but "007" is not 7, as its zeros may mean something. */
export function isTextOf(text: Json, value: Json): boolean {
  if (typeof text !== 'string') return false;
  if (typeof value === 'boolean') return text.toLowerCase() === String(value);
  return value instanceof Decimal && !/^-?0\d/.test(text) && Decimal.parse(text)?.text === value.text;
}

/** The value if it is an object or a list, or the object or list in a string of JSON. Numbers do not count: "1.10" may be a version. */
function documentIn(value: Json): Json | undefined {
  if (typeof value !== 'string') return typeof value === 'object' && value !== null && !(value instanceof Decimal) ? value : undefined;
  return orElse(undefined, () => (/^\s*[{[]/.test(value) ? parseJson(value) : undefined));
}

/** Whether a server may leave the value out: `false`, `0`, `""`, `[]`, or an object that holds nothing else. */
export function isEmpty(value: Json): boolean {
  if (Array.isArray(value)) return value.length === 0;
  if (isJsonObject(value)) return Object.values(value).every(isEmpty);
  return value instanceof Decimal ? value.text === '0' : !value;
}

/** Whether `read` is the double or the float that is nearest to the number `sent`. A float may be printed with its fewest digits. */
function isRounded(sent: Json, read: Json): boolean {
  if (!(sent instanceof Decimal) || !(read instanceof Decimal || (typeof read === 'string' && Decimal.parse(read)))) return false;
  const [double, found] = [Number(sent.text), Number(String(read))];
  const float = Math.fround(double);
  if (Math.fround(found) !== float) return false;
  const shortest = Array.from({ length: 9 }, (_, index) => Number(float.toPrecision(index + 1))).find((it) => Math.fround(it) === float);
  // A double prints as its fewest digits, or with 17 or all of them. Other digits are another number.
  const isDouble = found === double && [String(double), double.toPrecision(17), Number.isInteger(double) ? BigInt(double).toString() : '']
    .some((text) => Decimal.parse(text)?.text === Decimal.parse(String(read))?.text);
  return Number.isFinite(found) && found !== 0 && (isDouble || (found !== double && (found === float || found === shortest)));
}

function withoutZeros(value: Json): string | undefined {
  return typeof value === 'string' && /^-?(0|[1-9]\d*)(\.\d+)?$/.test(value) ? Decimal.parse(value)?.text : undefined;
}
