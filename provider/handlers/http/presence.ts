import { Client } from './client';
import { jsonIn, unwrapped } from './responses';
import { Incoming } from './send';
import { HttpSpec } from '../../core/http';
import { isJsonObject, Json, JsonObject } from '../../core/json';
import { READ_AFTER_CREATE_SECONDS } from '../../core/limits';
import { formatPath, selectPaths, valueAt } from '../../core/paths';
import { Attempt } from '../handler';

const DELETION_FLAG = /^(is_?|_)?(soft_?)?(deleted|removed|trashed|destroyed)$/i;

/** Whether a read says that there is no object: with a 404, with `null`, or with the marks of a soft delete. */
export function showsNoObject(spec: HttpSpec, client: Client, response: Incoming): boolean {
  if (response.status !== 200) return client.isGone(response);
  // An answer to a request without credentials proves nothing, whatever its form.
  if (!client.isGone({ ...response, status: 404 })) return false;
  const whole = jsonIn(client, response);
  if (!isJsonObject(whole)) return whole === null;
  // Beside other keys, a null may stand for an error.
  if (spec.response_key !== undefined && whole[spec.response_key] === null) return Object.keys(whole).length === 1;
  return isSoftDeleted(spec, unwrapped(spec, whole));
}

function isSoftDeleted({ gone_when: marks }: HttpSpec, object: JsonObject): boolean {
  return marks !== undefined && Object.entries(marks).every(([text, wanted]) => selectPaths(object, text).some((path) => {
    const value = valueAt<Json>(object, path);
    return value !== null && !Array.isArray(value) && !isJsonObject(value) && String(value) === wanted;
  }));
}

/** `values` are the user's own, and a flag that the user sets is compared as any other property. */
export function warnOfSoftDelete(spec: HttpSpec, object: JsonObject, values: JsonObject, attempt: Attempt): void {
  const name = Object.keys(object).find((key) => object[key] === true && DELETION_FLAG.test(key) && !(key in values));
  if (name === undefined || Object.hasOwn(spec.gone_when ?? {}, name)) return;
  attempt.warn?.(`it may have been deleted, as read gives ${name} = true`, 'The provider still assumes that the object exists. If that is '
  + 'how the API marks a '
  + `deleted object, set goneWhen (gone_when) to { ${formatPath([name])}: true }, and the next apply creates it again.`);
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
