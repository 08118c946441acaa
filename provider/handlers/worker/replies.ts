import { messageOf } from '../../core/diagnostic';
import { idText, Json, JsonObject } from '../../core/json';
import { parseJson } from '../../core/json-parse';
import { MAX_DEPTH } from '../../core/limits';
import { meantName } from '../../core/spelling';
import { idOf } from '../handler';

/* Tells what a worker meant by a line that starts with `{`. Only the line itself decides, never its timing. */

const RESULT_KEYS = ['result', 'error', 'outputs'];
const REPLY_KEYS = ['call', ...RESULT_KEYS, 'log'];
const OTHER_RESULT_KEYS = /^(res|response|err|errors|exception)$/i;

/** In text that is not JSON, only the first and the last member are certain to be at the top level. */
const CALL_AT_AN_END = /^\{\s*"call"\s*:\s*"?(\d+)"?\s*,|,\s*"call"\s*:\s*"?(\d+)"?\s*\}$/;

/** A line that breaks the protocol. */
export interface BadLine {
  readonly cause: string;
  /** The call that it was meant to answer. Without one, it is something else that the worker printed. */
  readonly call?: string;
  readonly id?: Json;
}

/** The module host adds keys of its own to the protocol, so its lines are not checked for other keys. */
export function parseLine(text: string, isModuleHost: boolean): { message: JsonObject } | BadLine {
  let message: JsonObject;
  try {
    message = parseJson(text, MAX_DEPTH + 1) as JsonObject;
  } catch (error) {
    return unreadableLine(text, messageOf(error));
  }
  if (isModuleHost) return { message };
  if (message.call === undefined) return { cause: 'it has no "call"' };
  if (Object.keys(message).every((key) => REPLY_KEYS.includes(key))) return { message };

  const cause = `its keys must be among ${REPLY_KEYS.join(', ')}`;
  // A worker may print the call that it was sent, which has `outputs` too.
  const isReply = Object.keys(message).filter((key) => !(key === 'outputs' && 'desired' in message))
    .some((key) => RESULT_KEYS.includes(key) || meantName(key, RESULT_KEYS) || OTHER_RESULT_KEYS.test(key));
  return isReply ? { cause, call: idText(message.call), id: idInReply(message) } : { cause };
}

/** A line that cannot be parsed gives no ID, because a wrong one could delete another object. It can only fail its call. */
export function unreadableLine(text: string, cause: string): BadLine {
  return RESULT_KEYS.some((key) => text.includes(`"${key}"`)) ? { cause, call: callNamedBy(text) } : { cause };
}

export function callNamedBy(text: string): string | undefined {
  const [, first, last] = CALL_AT_AN_END.exec(text) ?? [];
  return first ?? last;
}

export function idInReply({ outputs, result }: JsonObject): Json | undefined {
  return idOf(outputs) ?? idOf(result);
}
