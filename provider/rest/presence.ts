import { Client } from './client/client';
import { jsonIn, unwrapped } from './client/responses';
import { Incoming } from './client/messages';
import { HttpSpec } from '../settings/rest/spec';
import { bareName } from '../settings/rest/lists';
import { isJsonObject, Json, JsonObject, Path } from '../core/json';
import { READ_AFTER_CREATE_SECONDS } from '../core/limits';
import { formatPath, selectPaths, valueAt } from '../core/paths';
import { fix } from '../core/diagnostic';
import { HandlerError } from '../handlers/handler';

/** In `gone_when`, this stands for any value that is set, such as the time of a deletion. */
const ANY_VALUE = '*';
/** In `gone_when`, this stands for an empty list. */
export const EMPTY = '[]';
/** Go writes a time that is not set as the year 1, and other servers as the start of 1970. */
const UNSET = /^(|false|0|0001-01-01.*|0000-00-00.*|1970-01-01.*)$/i;

/** How APIs mark an object that they have deleted but still return: the name of a property, its value, and what `gone_when` then needs. */
const DELETION_MARKS: readonly { name: RegExp; value: RegExp; wanted?: string }[] = [
  { name: /^(is|was)?(soft)?(deleted|removed|trashed|destroyed)$/, value: /^(true|1|yes)$/i },
  { name: /^(status|state|lifecyclestate)$/, value: /^(soft.?)?(deleted|removed|trashed|destroyed)$/i },
  { name: /^(soft)?(deleted|removed|trashed|destroyed)(at|on|time|date)$|^date(deleted|removed)$/, value: /^\d/, wanted: ANY_VALUE },
];
const WRAPPERS = ['attributes', 'meta', 'metadata', 'properties'];

/** Whether a read says that there is no object: with its status, with `null`, or with the marks of a soft delete. */
export function showsNoObject(spec: HttpSpec, client: Client, response: Incoming): boolean {
  if (response.status !== 200) return client.isGone(response);
  // An answer to a request without credentials proves nothing, whatever its form.
  if (!client.hadCredentials(response)) return false;
  const whole = jsonIn(client, response);
  if (!isJsonObject(whole)) return whole === null;
  // Beside other keys, a null may stand for an error.
  if (spec.response_key !== undefined && whole[spec.response_key] === null) return Object.keys(whole).length === 1;
  return isSoftDeleted(spec, unwrapped(spec, whole));
}

export function isSoftDeleted({ gone_when: marks = {} }: HttpSpec, object: JsonObject): boolean {
  const entries = Object.entries(marks);
  return entries.length > 0 && entries.every(([text, wanted]) => selectPaths(object, text).some((path) => {
    if (wanted === EMPTY) return isEmptyList(valueAt<Json>(object, path));
    const value = textAt(object, path);
    return value !== undefined && (wanted === ANY_VALUE ? !UNSET.test(value) : value === wanted);
  }));
}

export function isEmptyList(value: Json | undefined): boolean {
  return Array.isArray(value) && value.length === 0;
}

function textAt(object: JsonObject, path: Path): string | undefined {
  const value = valueAt<Json>(object, path);
  return value === null || Array.isArray(value) || isJsonObject(value) ? undefined : String(value);
}

/**
 * Throws if an object looks deleted, and `gone_when` does not say how this API marks that. `values` are the user's own, and a flag that
 * the user sets is compared as any other property.
 */
export function refuseSoftDeleted({ gone_when: marks }: HttpSpec, object: JsonObject, values: JsonObject): void {
  const named = Object.keys(marks ?? {});
  // A path that matches nothing may be misspelt, and so says nothing.
  if (marks && (named.length === 0 || named.some((text) => selectPaths(object, text).length > 0))) return;
  const paths = Object.entries(object).filter(([key]) => !(key in values)).flatMap(([key, value]): string[][] =>
    (WRAPPERS.includes(key) && isJsonObject(value) ? Object.keys(value).map((inner) => [key, inner]) : [[key]]));
  for (const path of paths) {
    const text = textAt(object, path) ?? '';
    const mark = DELETION_MARKS.find(({ name, value }) => name.test(bareName(path[path.length - 1])) && value.test(text));
    if (!mark || UNSET.test(text)) continue;
    const wanted = text === 'true' ? text : JSON.stringify(mark.wanted ?? text);
    throw new HandlerError(`The object may have been deleted, as read gives ${formatPath(path)} = ${text}`, {
      fix: fix('definition', 'If that is how the API marks a deleted object, set goneWhen (gone_when) to '
      + `{ ${JSON.stringify(formatPath(path))}: ${wanted} }. The object then counts as gone. `
      + 'If it means something else, set goneWhen to {}.'),
      final: true,
    });
  }
}

/** Repeats a request about a new object for as long as the server may not know of it yet. */
export async function untilVisible(spec: HttpSpec, client: Client, ask: () => Promise<Incoming>, isRead = true): Promise<Incoming> {
  const deadline = Date.now() + (spec.read_after_create_seconds ?? READ_AFTER_CREATE_SECONDS) * 1000;
  for (let round = 0; ; round++) {
    const response = await ask();
    const isMissing = isRead ? showsNoObject(spec, client, response) : client.isGone(response);
    if (!isMissing || Date.now() >= deadline) return response;
    // The waits stop growing at about two seconds, so that the last one ends close to the limit.
    await client.wait(response, Math.min(round, 3));
  }
}
