/** Text that is not JSON. The message never quotes the text, which may hold a secret. */
export class JsonError extends Error {
  /** `offset` counts UTF-16 units from the start of `text`. */
  public static at(text: string, offset: number, cause: string): JsonError {
    let line = 1;
    let lineStart = 0;
    for (let end = text.indexOf('\n'); end !== -1 && end < offset; end = text.indexOf('\n', end + 1)) {
      line++;
      lineStart = end + 1;
    }
    return new JsonError(`${cause} (line ${line}, column ${offset - lineStart + 1})`, offset);
  }

  public constructor(message: string, public readonly offset: number) {
    super(message);
  }
}

export const TRUNCATED = 'the input ends in the middle of a value; it may have been cut off';
export const COLOUR_CODE = 'found an ANSI colour code; turn colours off in the program that prints the JSON';

const COMMON_MISTAKES: readonly (readonly [RegExp, string])[] = [
  [/^$/, TRUNCATED],
  [/^\u001b/, COLOUR_CODE], // eslint-disable-line no-control-regex
  [/^(\/\/|\/\*|#)/, 'found a comment, which JSON does not allow'],
  [/^u?'/, 'found a single quote; JSON needs double quotes'],
  [/^[\u2018-\u201f]/, 'found a curly quote; JSON needs straight double quotes'],
  [/^(True|False|None)\b/, "found one of Python's True, False and None; JSON has true, false and null, as json.dumps writes them"],
  [/^[+-]?(NaN|Infinity|nan|inf)\b/, 'found NaN or Infinity, which JSON has no number for'],
  [/^undefined\b/, "found JavaScript's undefined; JSON has only null"],
  [/^[\u00a0\u200b\ufeff]/, 'found an invisible character, such as a no-break space or a byte-order mark'],
];

/** Names the text at `offset`, if it is something that is often mistaken for JSON. */
export function describeCommonMistake(text: string, offset: number): string | undefined {
  const ahead = text.slice(offset, offset + 16);
  return COMMON_MISTAKES.find(([pattern]) => pattern.test(ahead))?.[1];
}
