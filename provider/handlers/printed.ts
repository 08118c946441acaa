import { Attempt, HandlerError } from './handler';
import { Json } from '../core/json';
import { parseJson } from '../core/json-parse';
import { writeJson } from '../core/json-write';
import { formatBytes } from '../core/limits';
import { fix, messageOf } from '../core/diagnostic';
import { decodeText } from '../core/text';

const EXCERPT_CHARACTERS = 300;

/** Indentation, escapes and UTF-16 make printed output up to this many times as large as its value. */
export const PRINT_ALLOWANCE = 3;

export function overLimit(limit: number, outputs?: Json): HandlerError {
  return new HandlerError(`The result is over the limit of ${formatBytes(limit)}`, {
    fix: 'Leave logs out of the result. For a large object, report a digest of it.',
    outputs,
    final: true,
  });
}

/** What a command printed, as text. */
export function printedText(bytes: Buffer): string {
  try {
    return decodeText(bytes);
  } catch (error) {
    throw new HandlerError(`The command's output is not text: ${messageOf(error)}`, { fix: 'Make the command write UTF-8.' });
  }
}

/** What a command printed or wrote to `destination`, as JSON. */
export function printedJson(bytes: Buffer, destination: string, limit: number, attempt: Attempt): Json {
  const text = printedText(bytes);
  if (text.trim() === '') {
    throw new HandlerError(`The command succeeded but printed nothing on ${destination}`, {
      fix: [
        'Print the value as JSON.',
        fix('goneExitCodes', 'To say that the object does not exist, exit with a gone exit code (44 by default).'),
      ],
    });
  }
  let value: Json;
  try {
    value = parseJson(text);
  } catch (error) {
    throw new HandlerError(`What the command wrote to ${destination} is not JSON: ${messageOf(error)}`, {
      fix: `${excerptOf(text, [attempt])}Write one JSON value there and nothing else; logs belong on standard error.`,
    });
  }
  if (bytes.length > limit && Buffer.byteLength(writeJson(value)) > limit) throw overLimit(limit);
  return value;
}

/** The start of what was printed, as a paragraph of a message that goes to each of these attempts. */
export function excerptOf(text: string, attempts: readonly Attempt[]): string {
  if (attempts.some(({ sensitive }) => sensitive)) return 'It is not shown, because it may hold sensitive values.\n\n';
  const start = attempts.reduce((shown, { hide }) => hide(shown), text).trimStart().slice(0, EXCERPT_CHARACTERS).trimEnd();
  return `It starts:\n${start.replace(/^/gm, '  ')}\n\n`;
}
