/* The values to try for one property, the likeliest first. `word` is unique to the property and the trial. */
import { createHash } from 'node:crypto';
import { textMatching } from './pattern';
import { orElse } from '../../../core/or-else';
import { wordsOf } from '../../../core/spelling';
import { JsonSchema } from '../../../settings/types';

const DAY_MS = 86_400_000;
const ALGORITHMS = ['hmac-sha256', 'hmac-sha512', 'sha256', 'RS256'];

/** By a format, or else by the last word of a property's name. Hosts and addresses are those reserved for examples. */
const FORMS: readonly [RegExp, (word: string) => string[]][] = [
  [/^e?mail$/, (word) => [`${word}@example.com`]],
  [/^(ur[il]|iri|endpoint|website|homepage)s?$/, (word) => [`https://${word}.example.com/`]],
  [/^(host(name)?|domain|fqdn|nameserver)s?$/, (word) => [`${word}.example.com`, `${word}.example.com.`]],
  [/^(ip|ipv4|address)(e?s)?$/, (word) => [1, 2].map((more) => `192.0.2.${digest(word)[0] % 250 + more}`)],
  [/^ipv6$/, (word) => [`2001:db8::${digest(word).toString('hex', 0, 2)}`]],
  [/^(cidr|subnet)s?$/, () => ['192.0.2.0/24', '198.51.100.0/24']],
  [/^g?u?uid$/, (word) => [digest(word).toString('hex').replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5')]],
  [/^date-time$/, () => [30, 31].map((days) => `${dayIn(days)}T00:00:00Z`)],
  [/^date$/, () => [30, 31].map(dayIn)],
  [/^time$/, () => ['10:00:00', '11:00:00']],
  [/^duration$/, () => ['3600', '7200', 'PT1H', 'PT2H']],
  [/^(byte|base64)$/, (word) => [word, `${word}b`].map((text) => Buffer.from(text).toString('base64'))],
  [/^password$/, (word) => [`${word}-Aa1!${word}`]],
  [/^colou?r$/, () => ['#336699', '#669933', '336699', '669933']],
];

export function numbersFor(keywords: JsonSchema, name: string): unknown[] {
  const { minimum, maximum, exclusiveMinimum: above, exclusiveMaximum: below, multipleOf } = keywords;
  const step = Number(multipleOf ?? 1);
  const least = Math.max(Number(minimum ?? -Infinity), typeof above === 'number' ? above + step : -Infinity);
  const most = Math.min(Number(maximum ?? Infinity), typeof below === 'number' ? below - step : Infinity);
  // A low limit could lock the check itself out.
  const high = wordsOf(name).some((word) => /^(rate|limit|quota|max(imum)?|burst)$/.test(word)) ? [100_000 * step, 200_000 * step] : [];
  const invented = [2 * step, 3 * step, least, least + step, most, most - step, 3600];
  return listed(keywords) ?? [...high, ...stated(keywords), ...invented]
    .filter((value) => typeof value === 'number' && Number.isFinite(value) && value >= least && value <= most);
}

/** The default comes first, so that a flag is turned only after all else has been tried. */
export function flagsFor(keywords: JsonSchema): unknown[] {
  return listed(keywords) ?? [keywords.default === true, keywords.default !== true];
}

/** `borrowed` are values that other objects on the server have. */
export function textsFor(keywords: JsonSchema, name: string, word: string, borrowed: readonly unknown[] = []): unknown[] {
  const quoted = [...String(keywords.description).matchAll(/["'`“‘]([\w./:-]+)["'`”’]/g)].map(([, text]) => text);
  // An example of something that must be unique is probably taken.
  const isKey = /^(name|key|slug|code|login|handle|path|title|label)$/.test(wordsOf(name).at(-1) ?? '');
  return listed(keywords) ?? fitting(keywords, word, [
    ...formed(keywords, name, word), ...isKey ? [word] : [], ...stated(keywords), word, ...quoted, ...borrowed,
    ...wordsOf(name).at(-1) === 'algorithm' ? ALGORITHMS : [],
    // For a text that holds a document.
    '{}', `{"name":"${word}"}`,
  ]);
}

/** For the property that names an object. Each has the word in it, unless the schema allows no such name. */
export function namesFor(keywords: JsonSchema, name: string, word: string): unknown[] {
  const [label, upper] = [`check-${word}`, word.toUpperCase()];
  const examples = stated(keywords).filter((text) => typeof text === 'string').map((text) => text.replace(/[a-z\d]+/i, word));
  return listed(keywords) ?? fitting(keywords, word, [
    ...formed(keywords, name, word), label, word, ...examples, `${label}.example.com`, `${label}.example.com.`, upper, `X-${upper}`,
  ]);
}

export function fits({ pattern, minLength = 0, maxLength = Infinity }: JsonSchema, text: unknown): boolean {
  return typeof text === 'string' && text !== '' && text.length >= Number(minLength) && text.length <= Number(maxLength)
    && (typeof pattern !== 'string' || orElse(true, () => new RegExp(pattern).test(text)));
}

/** The values that the spec gives as examples or as the default. */
export function stated({ example, examples, 'x-example': extension, default: fallback }: JsonSchema): unknown[] {
  return [example, ...Array.isArray(examples) ? examples : [], extension, fallback]
    .filter((value) => value !== undefined && value !== null);
}

export function listed(keywords: JsonSchema): unknown[] | undefined {
  if (keywords.const !== undefined) return [keywords.const];
  const choices: unknown = keywords.enum;
  if (!Array.isArray(choices)) return undefined;
  return [...new Set([...stated(keywords), ...choices])].filter((value) => choices.includes(value) && value !== null && value !== '');
}

function formed({ format, description }: JsonSchema, name: string, word: string): string[] {
  const formOf = (text: unknown): typeof FORMS[number] | undefined => FORMS.find(([pattern]) => pattern.test(String(text)));
  const said = /\bbase-?64\b/i.test(String(description)) ? 'base64' : undefined;
  return (formOf(format) ?? formOf(said) ?? formOf(wordsOf(name).at(-1)))?.[1](word) ?? [];
}

function fitting(keywords: JsonSchema, word: string, texts: readonly unknown[]): unknown[] {
  const { pattern, minLength = 0, maxLength = Infinity } = keywords;
  const last = [word, [...word].reverse().join('')].map((each) =>
    (typeof pattern === 'string' ? textMatching(pattern, each) : each.padEnd(Number(minLength), 'x').slice(0, Number(maxLength))));
  const found = texts.filter((text) => fits(keywords, text));
  return [...new Set(found.length > 1 ? found : [...found, ...last.filter((text) => fits(keywords, text))])];
}

function digest(word: string): Buffer {
  return createHash('sha256').update(word).digest();
}

function dayIn(days: number): string {
  return new Date(Date.now() + days * DAY_MS).toISOString().slice(0, 10);
}
