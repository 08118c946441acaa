import { multipart, urlEncoded } from './client/form';
import { Outgoing } from './client/messages';
import { HttpOperation } from '../settings/rest/spec';
import { dict, equalJson, isJsonObject, Json, JsonObject, Path } from '../core/json';
import { fromPlain } from '../core/json-plain';
import { writeJson } from '../core/json-write';
import { formatPath } from '../core/paths';
import { fix } from '../core/diagnostic';
import { HandlerError } from '../handlers/handler';

/** The request body: the values that the operation takes, in its encoding. `previous` tells a partial update what to clear. */
export function bodyFor(operation: HttpOperation, values: JsonObject, previous: JsonObject): Pick<Outgoing, 'headers' | 'body'> {
  const { method, fields, request_key: key, body_format: format, content_type: type = 'application/json' } = operation;
  if (!fields) return { headers: {} };
  if (format === 'list') {
    throw new HandlerError(`${method} ${operation.path} takes a list that is not a JSON Patch`, {
      fix: fix('definition', 'Set updateOperation (update_operation) to another operation, or to "none" to have every change '
      + 'replace the object.'),
      final: true,
    });
  }
  const share = (source: JsonObject): JsonObject => dict(Object.entries(source).filter(([name]) => fields.includes(name)));
  const [now, before] = [share(values), share(previous)];
  const headers = { 'content-type': type };
  if (format === 'json-patch' || type.includes('json-patch')) return { headers, body: writeJson(jsonPatch(now, before)) };
  const content = method === 'PUT' ? now : withRemovals(operation, now, before);
  const whole = key === undefined ? content : dict([[key, content]]);
  if (type.startsWith('multipart/')) {
    const { contentType, body } = multipart(whole, operation);
    return { headers: { 'content-type': contentType }, body };
  }
  return { headers, body: type.includes('urlencoded') ? urlEncoded(whole, operation) : writeJson(whole) };
}

/**
 * Some servers keep a property that a PUT leaves out, so send null for the keys in `cleared`. Other kinds of update already name the keys
 * to remove.
 */
export function withCleared(operation: HttpOperation, values: Json, cleared: readonly Path[] = []): Json {
  const { method, body_format: format, content_type: type = 'application/json' } = operation;
  if (method !== 'PUT' || format || /json-patch|urlencoded|^multipart/.test(type)) return values;
  // A list is sent whole, so the keys of its items need no clearing.
  const clear = (value: Json, [key, ...rest]: Path): Json =>
    (isJsonObject(value) ? dict([...Object.entries(value), [String(key), rest.length > 0 ? clear(value[key], rest) : null]]) : value);
  return cleared.reduce(clear, values);
}

function withRemovals(operation: HttpOperation, now: JsonObject, before: JsonObject, keys: Path = []): JsonObject {
  const { cleared_as: cleared = {} } = operation;
  return dict(Object.keys({ ...before, ...now }).map((name) => {
    const path = formatPath([...keys, name]);
    const [value, old] = [name in now ? now[name] : Object.hasOwn(cleared, path) ? fromPlain(cleared[path]) : null, before[name]];
    return [name, isJsonObject(value) && isJsonObject(old) ? withRemovals(operation, value, old, [...keys, name]) : value];
  }));
}

function jsonPatch(now: JsonObject, before: JsonObject): Json {
  const isSameId = (name: string): boolean => name === 'id' && equalJson(now.id, before.id);
  return Object.keys({ ...before, ...now }).filter((name) => !isSameId(name)).map((name): JsonObject => {
    const path = `/${name.replaceAll('~', '~0').replaceAll('/', '~1')}`;
    return name in now ? { op: 'add', path, value: now[name] } : { op: 'remove', path };
  });
}
