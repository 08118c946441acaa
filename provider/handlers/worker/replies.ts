import { messageOf } from '../../core/diagnostic';
import { idText, Json, JsonObject } from '../../core/json';
import { parseJson } from '../../core/json-parse';
import { JsonScanner } from '../../core/json-scanner';
import { MAX_DEPTH } from '../../core/limits';
import { meantName } from '../../core/spelling';
import { idOf } from '../handler';

/* Tells what a worker meant by a line that starts with `{`. Only the line itself decides, never its timing. */

const RESULT_KEYS = ['result', 'error', 'outputs'];
const REPLY_KEYS = ['call', ...RESULT_KEYS, 'log'];
const OTHER_RESULT_KEYS = /^(res|response|err|errors|exception)$/i;

/** A line that breaks the protocol. */
export interface BadLine {
  readonly cause: string;
  /** The call that it was meant to answer. Without one, it is something else that the worker printed. */
  readonly call?: string;
  readonly id?: Json;
}

/** The module host adds keys of its own to the protocol, so its lines are not checked for other keys. */
export function parseLine(text: string, bytes: Buffer, isModuleHost: boolean): { message: JsonObject } | BadLine {
  let cause: string;
  try {
    const message = parseJson(text, MAX_DEPTH + 1) as JsonObject;
    if (isModuleHost) return { message };
    if (message.call === undefined) cause = 'it has no "call"';
    else if (Object.keys(message).every((key) => REPLY_KEYS.includes(key))) return { message };
    else cause = `its keys must be among ${REPLY_KEYS.join(', ')}`;
  } catch (error) {
    cause = messageOf(error);
  }
  return badLine(replyScanner().push(bytes), cause);
}

export function replyScanner(): JsonScanner {
  return new JsonScanner([['call'], ['outputs', 'id'], ['result', 'id']]);
}

export function badLine(scanner: JsonScanner, cause: string): BadLine {
  // A worker may print the call that it was sent, which has `outputs` too.
  const keys = [...scanner.keys].filter((key) => !(key === 'outputs' && scanner.keys.has('desired')));
  if (!keys.some((key) => RESULT_KEYS.includes(key) || meantName(key, RESULT_KEYS) || OTHER_RESULT_KEYS.test(key))) return { cause };
  return { cause, call: idText(scanner.valueAt('call')), id: scanner.valueAt('outputs', 'id') ?? scanner.valueAt('result', 'id') };
}

export function idInReply({ outputs, result }: JsonObject): Json | undefined {
  return idOf(outputs) ?? idOf(result);
}
