import { Connection } from './connection';
import { DiagnosticError, messageOf } from '../../core/diagnostic';
import { Path } from '../../core/json';
import { mapSentences, withTimeLimitNamed } from '../../engine/advice';
import { Call } from '../../protocol/provider';
import { TimedCall } from '../../resources/runner';

/*
 * The engine's messages are written for someone who defines a resource. The user of a built provider can change only the provider
 * block and the resource's own block. So messages get the names of those arguments, and other advice is addressed to the author.
 */

const TERMS: readonly [RegExp, string][] = [
  [/ to the handler module\./g, ' to the resource.'],
  [/\b(create|read|update|delete) command\b/g, '$1 method'],
  [/ \(in CDKTF, moveFromId\)/g, ''],
  [/Use the newer definition/g, 'Use a newer version of the provider'],
  [/Add it with addSecret \(.*?\)/g, 'Set it in the provider block'],
  [/(?<=\b(?:Check|Set) )tokenUrl\b/g, 'token_url'],
  [/\bclientId and clientSecret\b/g, 'client_id and client_secret'],
  [/\bclientCertificate(?: \(client_certificate\))?/g, 'client_certificate'],
  [/\bclientKey(?: \(client_key\))?/g, 'client_key'],
  [/credentials in auth, secretHeaders .*?\(bearer_token\)/g, 'credentials in the provider block'],
  [/(?<=\b(?:[Cc]heck|and|Set) )baseUrl\b/g, 'base_url'],
  [/caFile \(ca_file\)(?: on the type)?/g, 'ca_file in the provider block'],
  [/\bwrite_only\.(\w+)/g, '$1_wo'],
];

/** What only the provider's author can change: its options, its schemas and its methods. */
const FOR_THE_AUTHOR = new RegExp([
  '\\b(replaceOn|ignoreDrift|adoptExisting|timeoutSeconds|idProperty|responseKey|goneWhen|clientAuthentication)\\b',
  '\\b(create|read|update|delete|list)Operation\\b',
  '\\bx-(key|replace|compare|read-as|version|renamed-from)\\b',
  '"writeOnly": true|`retries`|the option job',
  '\\b(in|from) (overrides|an overlay)\\b|Set Accept in headers',
  '\\b(fix the schema of|Restore that property|Correct it or remove it)',
  '\\b([Aa]dd the method|Have (read|update)|(Read|isReady) must give)\\b',
].join('|'));

/** An operation that has an argument in a `timeouts` block. `seconds` is the value of that argument, if it is set. */
interface Timeout {
  readonly seconds?: number;
}

/** For a block that applies its `timeouts` itself. */
export const HAS_TIMEOUT: Timeout = {};

/** Wraps a call so that its messages hide sensitive configuration, and use the terms of a built provider. */
export function wordedCall(call: Call, connection: Connection, timeout?: Timeout): TimedCall {
  return {
    signal: call.signal,
    timeoutSeconds: timeout?.seconds,
    warn: (summary, detail, path) =>
      call.warn(reword(summary, connection), rewordDetail(detail, connection, path, timeout), outerPath(path)),
    fail: (error) => call.fail(wordedError(error, connection, timeout)),
    log: (level, message) => call.log(level, connection.hide(message)),
  };
}

/** Runs `work` with such a call, and rewords the error that it throws in the same way. */
export async function worded<T>(call: Call, connection: Connection, work: (call: Call) => Promise<T>, timeout?: Timeout): Promise<T> {
  try {
    return await work(wordedCall(call, connection, timeout));
  } catch (error) {
    throw wordedError(error, connection, timeout);
  }
}

function wordedError(error: unknown, connection: Connection, timeout?: Timeout): Error {
  if (!(error instanceof DiagnosticError)) return new Error(connection.hide(messageOf(error)));
  const { summary, detail, path } = error;
  return new DiagnosticError(reword(summary, connection), rewordDetail(detail, connection, path, timeout), outerPath(path));
}

function reword(text: string, connection: Connection): string {
  return TERMS.reduce((result, [term, own]) => result.replace(term, own), connection.secrets.hideWords(text));
}

function rewordDetail(detail: string, connection: Connection, [attribute]: Path = [], timeout?: Timeout): string {
  let text = reword(detail, connection);
  if (attribute !== undefined) text = text.replace(/ in write_only\./, ` in ${attribute}_wo.`);
  if (timeout) text = withTimeLimitNamed(text, 'the limit in the timeouts block');
  return mapSentences(text, addressToAuthor);
}

/** Puts each run of sentences that only the author can act on into a note for the author. */
function addressToAuthor(sentences: string[]): string[] {
  const isForAuthor = sentences.map((sentence) => FOR_THE_AUTHOR.test(sentence));
  return sentences.map((sentence, index) => {
    if (!isForAuthor[index]) return sentence;
    return `${isForAuthor[index - 1] ? '' : '(For the provider\'s author: '}${sentence}${isForAuthor[index + 1] ? '' : ')'}`;
  });
}

function outerPath(path: Path | undefined): Path | undefined {
  return path?.[0] === 'write_only' ? path.slice(1, 2).map((attribute) => `${attribute}_wo`) : path;
}
