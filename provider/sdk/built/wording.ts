import { Connection } from './connection';
import { DiagnosticError, messageOf } from '../../core/diagnostic';
import { Path } from '../../core/json';
import { Call } from '../../protocol/provider';
import { TimedCall } from '../runner';

/** The engine's advice names the options of constructs and commands, which the user of a built provider does not have. */
const TERMS: readonly [RegExp, string][] = [
  [/Add on(Create|Read|Update|Upgrade) \(on_\w+\)/g, 'Ask the provider\'s author to add that method'],
  [/\b(create|update|delete) command\b/g, '$1 method'],
  [/\b([Rr]aise) `?timeoutSeconds`?/g, '$1 the limit in the timeouts block'],
  [/use moveFromId or a moved block/g, 'use a moved block'],
  [/credentials in auth, secretHeaders or bearerToken/g, 'credentials in the provider block'],
  [/(?<=\b(?:[Cc]heck|and|Set) )baseUrl\b/g, 'base_url'],
  [/caFile \(ca_file\)(?: on the type)?/g, 'ca_file in the provider block'],
  [/\bwrite_only\.(\w+)/g, '$1_wo'],
];

/** A call whose messages hold no sensitive configuration, and use the terms of a built provider. */
export function wordedCall(call: Call, connection: Connection, timeoutSeconds?: number): TimedCall {
  return {
    signal: call.signal,
    timeoutSeconds,
    warn: (summary, detail, path) => call.warn(reword(summary, connection), reword(detail, connection, path), outerPath(path)),
    fail: (error) => call.fail(wordedError(error, connection)),
    log: (level, message) => call.log(level, connection.hide(message)),
  };
}

/** Runs `work` with such a call, and words what it throws too. */
export async function worded<T>(call: Call, connection: Connection, work: (call: Call) => Promise<T>, timeoutSeconds?: number): Promise<T> {
  try {
    return await work(wordedCall(call, connection, timeoutSeconds));
  } catch (error) {
    throw wordedError(error, connection);
  }
}

function wordedError(error: unknown, connection: Connection): Error {
  if (!(error instanceof DiagnosticError)) return new Error(connection.hide(messageOf(error)));
  return new DiagnosticError(reword(error.summary, connection), reword(error.detail, connection, error.path), outerPath(error.path));
}

function reword(text: string, connection: Connection, [attribute]: Path = []): string {
  const hidden = connection.secrets.hideWords(text);
  const named = attribute === undefined ? hidden : hidden.replace(/ in write_only\./, ` in ${attribute}_wo.`);
  return TERMS.reduce((result, [term, own]) => result.replace(term, own), named);
}

function outerPath(path: Path | undefined): Path | undefined {
  return path?.[0] === 'write_only' ? path.slice(1, 2).map((attribute) => `${attribute}_wo`) : path;
}
