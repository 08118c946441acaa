import { Client } from './client';
import { Incoming, linkIn } from './messages';
import { HttpSpec } from '../../settings/rest/spec';
import { dict, isJsonObject, Json, JsonObject } from '../../core/json';
import { orElse } from '../../core/or-else';

/** The body as JSON, or `undefined` if it is empty or something else. */
export function jsonIn(client: Client, response: Incoming): Json | undefined {
  return response.body.length === 0 ? undefined : orElse(undefined, () => client.json(response));
}

/** The body as a JSON object, for a response whose body is optional. */
export function objectIn(client: Client, response: Incoming): JsonObject {
  const value = jsonIn(client, response);
  return isJsonObject(value) ? value : dict();
}

/** The object out of its wrapper, if it has one. */
export function unwrapped({ response_key: key }: HttpSpec, whole: JsonObject): JsonObject {
  const inner = key === undefined ? undefined : whole[key];
  return isJsonObject(inner) ? inner : whole;
}

export function isEmpty({ body }: Incoming): boolean {
  return body.toString().trim() === '';
}

/** Whether the body is something that a JSON API would not send, such as a gateway's error page or a sign-in page. */
export function hasNonJsonBody(client: Client, response: Incoming): boolean {
  return !isEmpty(response) && jsonIn(client, response) === undefined;
}

/** The URL in a header. Headers arrive as Latin-1, but a server that leaves an ID unescaped writes it in UTF-8. */
export function headerUrl(response: Incoming, header: string): URL | undefined {
  const text = response.headers[header];
  if (typeof text !== 'string') return undefined;
  const escaped = text.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`);
  return linkIn({ ...response, headers: { [header]: escaped } }, header);
}
