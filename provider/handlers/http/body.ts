import { Outgoing } from './send';
import { HttpOperation } from '../../core/http';
import { isJsonObject, Json, JsonObject, record } from '../../core/json';
import { writeJson } from '../../core/json-write';

/** The request body: the values that the operation takes, in its encoding. `previous` tells a partial update what to clear. */
export function bodyFor(operation: HttpOperation, values: JsonObject, previous: JsonObject): Pick<Outgoing, 'headers' | 'body'> {
  const { method, fields, request_key: key, content_type: type = 'application/json' } = operation;
  if (!fields) return { headers: {} };
  const share = (source: JsonObject): JsonObject => record(Object.entries(source).filter(([name]) => fields.includes(name)));
  const [now, before] = [share(values), share(previous)];
  const headers = { 'content-type': type };
  if (type.includes('json-patch')) return { headers, body: writeJson(jsonPatch(now, before)) };
  const content = method === 'PUT' ? now : withRemovals(now, before);
  const whole = key === undefined ? content : record([[key, content]]);
  return { headers, body: type.includes('urlencoded') ? new URLSearchParams(formFields('', whole)).toString() : writeJson(whole) };
}

function withRemovals(now: JsonObject, before: JsonObject): JsonObject {
  return record(Object.keys({ ...before, ...now }).map((name) => {
    const [value, old] = [now[name] ?? null, before[name]];
    return [name, isJsonObject(value) && isJsonObject(old) ? withRemovals(value, old) : value];
  }));
}

function jsonPatch(now: JsonObject, before: JsonObject): Json {
  return Object.keys({ ...before, ...now }).map((name): JsonObject => {
    const path = `/${name.replaceAll('~', '~0').replaceAll('/', '~1')}`;
    return name in now ? { op: 'add', path, value: now[name] } : { op: 'remove', path };
  });
}

/** Nested values are written `a[b][0]`. */
function formFields(name: string, value: Json): [string, string][] {
  if (!isJsonObject(value) && !Array.isArray(value)) return [[name, String(value ?? '')]];
  return Object.entries(value).flatMap(([key, item]) => formFields(name ? `${name}[${key}]` : key, item));
}
