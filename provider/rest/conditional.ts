import { Client } from './client/client';
import { Incoming, Outgoing, shown } from './client/messages';
import { HttpOperation, HttpSpec } from '../settings/rest/spec';
import { dict, isJsonObject, Json, JsonObject } from '../core/json';
import { holdsMask } from '../core/mask';
import { selectPaths, valueAt } from '../core/paths';
import { HandlerError } from '../handlers/handler';

/* Changes that depend on the object as it is now: on its ETag, or on fields that the user does not set. */

export interface Conditional {
  readonly event: 'update' | 'delete';
  /** The request needs values from a read. */
  readonly needsRead?: boolean;
  readonly read?: () => Promise<Incoming>;
  request(latest: Incoming | undefined): Outgoing;
}

/** Sends a change, with `If-Match` where the spec or the server asks for it. */
export async function sendConditional(spec: HttpSpec, client: Client, change: Conditional): Promise<Incoming> {
  const { event, needsRead, read: fetch } = change;
  const read = fetch && ((): Promise<Incoming> => client.uncompressed(fetch));
  const mention = spec.if_match?.[event];
  const send = (latest: Incoming | undefined, tag: string | undefined): Promise<Incoming> => {
    const request = change.request(latest);
    return client.request({ ...request, headers: { ...request.headers, ...tag !== undefined && { 'if-match': tag } } });
  };
  let latest = needsRead || mention ? await read?.() : undefined;
  // By the standard, a weak tag never matches. Frameworks add one to every response.
  let tag = mention === 'declared' || !tagOf(latest)?.startsWith('W/') ? tagOf(latest) : undefined;
  let response = await send(latest, tag);
  if (!read) return response;
  if (tag === undefined && (response.status === 428 || response.status === 412)) {
    latest = await read();
    tag = tagOf(latest);
    if (tag !== undefined) response = await send(latest, tag);
  } else if (tag !== undefined && mention !== 'declared' && [400, 412, 501].includes(response.status) && tagOf(await read()) === tag) {
    // The object has not changed, so this server's tags serve only for caching.
    return send(latest, undefined);
  }
  // Some proxies weaken every tag. The server's own form still matches only if the object has not changed.
  if (tag?.startsWith('W/') && response.status === 412) response = await send(latest, tag.slice(2));
  if (tag === undefined || response.status !== 412) return response;
  throw new HandlerError(`${shown(response.url)} answered 412: the object changed between the read and the ${event}`, {
    fix: `${client.excerpt(response)}Plan and apply again.`,
  });
}

function tagOf(response: Incoming | undefined): string | undefined {
  return response?.status === 200 ? response.headers.etag : undefined;
}

/** The fields that update requires and that `values` lacks. */
export function missingFields({ update_needs: needs = {} }: HttpSpec, values: JsonObject): string[] {
  return Object.keys(needs).filter((name) => !(name in values));
}

/** Adds the fields that update requires, taking their values from `real`. If `real` lacks one too, the server is left to report it. */
export function completed(spec: HttpSpec, operation: HttpOperation, values: JsonObject, real: JsonObject): [HttpOperation, JsonObject] {
  const found = missingFields(spec, values).flatMap((name): [string, Json][] => {
    const [path] = selectPaths(real, spec.update_needs?.[name] ?? name);
    const value = path && valueAt<Json>(real, path);
    if (!holdsMask(value)) return path ? [[name, value]] : [];
    throw new HandlerError(`Update requires ${name}, and read gives it only masked`, { fix: 'Set it in the configuration.', final: true });
  });
  const fields = operation.fields && [...operation.fields, ...found.map(([name]) => name)];
  return [{ ...operation, fields }, dict([...Object.entries(values), ...found])];
}

/** For a PATCH, the value without the properties that the object only keeps, unless the spec requires them. */
export function withoutKept({ update, update_needs: needs = {} }: HttpSpec, value: Json | undefined, kept: readonly string[] = []): Json {
  if (!update || update.method === 'PUT' || !isJsonObject(value)) return value ?? null;
  // A POST may replace the whole object. But an empty text only says that nothing is set, and servers refuse it as a value.
  const isSent = (name: string): boolean => Object.hasOwn(needs, name) || (update.method !== 'PATCH' && value[name] !== '');
  return dict(Object.entries(value).filter(([name]) => !kept.includes(name) || isSent(name)));
}
