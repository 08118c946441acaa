import { Json, leafTexts, Path, pruned } from './json';
import { valueAt } from './paths';

/* A mask is what a server gives in the place of a secret, such as `*****`, `sk-****78` or `[redacted]`. */

const WORDS = '(?:redacted|hidden|masked|filtered|sensitive|sensitive value|encrypted)';

/** The part of a text that stands for hidden characters. */
const HIDDEN_PART = new RegExp([
  `^[<[($*_]+${WORDS}[>\\])$*_]+$`,
  '^redacted$',
  '[<[(]redacted[>\\])]',
  '[*\\u2022\\u25cf]{3,}',
  '^x{5,16}$',
  '(?<=:)x{5}(?=@)',
  '(?<=^\\w{2,12}[-_]\\w{0,8})(?:\\.{3}|\\u2026)(?=\\w{2,8}$)',
].join('|'), 'i');

/** Stars that hide nothing: Markdown's emphasis and rule, and the ends of a block comment. */
const MARKUP = new RegExp([
  `(?<=^|\\s)\\*{3}(?!${WORDS}\\*)[^*\\n]{1,200}\\*{3}(?![*\\w])`,
  '\\n\\*{3}(?=\\r?\\n)',
  '(?<=^|\\s)/\\*{3}',
  '(?<=\\s)\\*{3}/',
].join('|'), 'gi');

function hasHiddenPart(text: string): boolean {
  return HIDDEN_PART.test(text) && HIDDEN_PART.test(text.replace(MARKUP, ' '));
}

/** Whether the value is one line of text that is masked, wholly or in part. */
export function isMask(value: Json | undefined): value is string {
  return typeof value === 'string' && !value.includes('\n') && hasHiddenPart(value);
}

/** Whether there is a mask anywhere in the value, even inside a longer document. */
export function holdsMask(value: Json | undefined): boolean {
  return leafTexts(value).some(hasHiddenPart);
}

/** Whether `read` is a masked form of `sent`. The part that the mask leaves visible, as in "sk-****abcd", must match. */
export function masks(sent: Json, read: Json): boolean {
  const ends = visibleEnds(read);
  if (typeof sent !== 'string' || !ends) return false;
  const [start, end] = ends;
  return sent.length > start.length + end.length && sent.startsWith(start) && sent.endsWith(end);
}

/** The text before and after the hidden part of a mask that has just one. */
export function visibleEnds(read: Json): readonly [start: string, end: string] | undefined {
  if (typeof read !== 'string' || !hasHiddenPart(read)) return undefined;
  const [start, end, ...more] = read.split(HIDDEN_PART);
  return more.length === 0 ? [start, end] : undefined;
}

/** The value without the keys that hold a mask, or a list of them. A mask stays if `spared` has it in the same place. */
export function withoutMasks(value: Json, spared?: Json): Json {
  const isMasked = (path: Path, part: Json): boolean =>
    (Array.isArray(part) ? part.some((item, index) => isMasked([...path, index], item)) : isMask(part) && part !== valueAt(spared, path));
  return pruned(value, (path, part) => typeof path.at(-1) === 'string' && isMasked(path, part));
}
