import { Connection } from './connection';
import { DiagnosticError, messageOf, render, Text } from '../../core/diagnostic';
import { Path } from '../../core/json';
import { Call } from '../../protocol/provider';
import { TimedCall } from '../../resources/runner';

/** An operation that has an argument in a `timeouts` block. `seconds` is the value of that argument, if it is set. */
interface Timeout {
  readonly seconds?: number;
}

/** For a block that applies its `timeouts` itself. */
export const HAS_TIMEOUT: Timeout = {};

export interface WordedCall extends TimedCall {
  /** Whether an error has been reported through it. */
  hasFailed: boolean;
}

/** Wraps a call so that its messages hide sensitive configuration, and are rendered for the user of a built provider. */
export function wordedCall(call: Call, connection: Connection, timeout?: Timeout): WordedCall {
  const own: WordedCall = {
    hasFailed: false,
    signal: call.signal,
    timeoutSeconds: timeout?.seconds,
    warn: (summary, text, path) => call.warn(...forUser(summary, text, path, connection, timeout)),
    fail(error) {
      own.hasFailed = true;
      call.fail(wordedError(error, connection, timeout));
    },
    log: (level, message) => call.log(level, connection.hide(message)),
  };
  return own;
}

/** Runs `work` with such a call, and renders the error that it throws in the same way. */
export async function worded<T>(call: Call, connection: Connection, work: (call: Call) => Promise<T>, timeout?: Timeout): Promise<T> {
  try {
    return await work(wordedCall(call, connection, timeout));
  } catch (error) {
    throw wordedError(error, connection, timeout);
  }
}

function wordedError(error: unknown, connection: Connection, timeout?: Timeout): Error {
  if (!(error instanceof DiagnosticError)) return new Error(connection.hide(messageOf(error)));
  return new DiagnosticError(...forUser(error.summary, error.text, error.path, connection, timeout));
}

function forUser(summary: string, text: Text, path: Path | undefined, { secrets }: Connection, timeout?: Timeout): [string, string, Path?] {
  const detail = render(text, { isBuilt: true, timeLimit: timeout && 'the limit in the timeouts block' });
  return [secrets.hideWords(summary), secrets.hideWords(detail), outerPath(path)];
}

function outerPath(path: Path | undefined): Path | undefined {
  return path?.[0] === 'write_only' ? path.slice(1, 2).map((attribute) => `${attribute}_wo`) : path;
}
