import { Lifecycle } from './lifecycle';
import { idText, isJsonObject, Json, JsonObject, record } from '../core/json';
import { HandlerError, Request } from '../handlers/handler';

/* The methods that a handler may have beside those of an object's life. Call one only if `lifecycle.can` says that it is there. */

export interface ValidationFault {
  /** In the one path syntax. It is empty for the whole value. */
  readonly path: string;
  readonly message: string;
}

export function validate(lifecycle: Lifecycle, request: Pick<Request, 'desired' | 'writeOnly'>): Promise<ValidationFault[]> {
  return lifecycle.ask('validate', request, (reply, hide) => {
    const faults = reply ?? [];
    const isFault = (fault: Json): fault is JsonObject => isJsonObject(fault) && typeof fault.message === 'string';
    if (!Array.isArray(faults) || !faults.every(isFault)) {
      return refuse('a list of faults', 'Give nothing for a valid value, or a list such as [{"path": "name", "message": "why"}].');
    }
    const textOf = (path: Json): string => (Array.isArray(path) ? path.map(String).join('.') : String(path ?? ''));
    return faults.map(({ path, message }) => ({ path: textOf(path), message: hide(String(message)) }));
  });
}

/** The canonical form of a value. It is only compared, and never stored. */
export function normalize(lifecycle: Lifecycle, value: Json): Promise<Json> {
  return lifecycle.ask('normalize', { desired: value, fields: { value } }, (reply) => {
    const isLost = reply === undefined || (reply === null && value !== null) || isJsonObject(reply) !== isJsonObject(value);
    return isLost ? refuse('a value of the same kind', 'Give the whole value in its canonical form.') : reply;
  });
}

/** `version` is that of the schema which the value and outputs were stored under. */
export function upgrade(
  lifecycle: Lifecycle,
  request: Required<Pick<Request, 'id' | 'desired' | 'outputs'>>,
  version: Json,
): Promise<{ desired: JsonObject; outputs: JsonObject }> {
  return lifecycle.ask('upgrade', { ...request, fields: { version } }, (reply) => {
    const result = lifecycle.clean(reply ?? null, request);
    const { desired, outputs = request.outputs } = isJsonObject(result) ? result : record<Json>();
    if (isJsonObject(desired) && isJsonObject(outputs)) return { desired, outputs };
    return refuse('the new value', 'Give {"desired": {...}, "outputs": {...}} for the schema\'s x-version.');
  });
}

/** Each object as read would give it. Its ID is kept byte for byte. */
export function list(lifecycle: Lifecycle, filter: JsonObject): Promise<{ id: string; real: JsonObject }[]> {
  const request = { desired: filter, fields: { filter } };
  return lifecycle.ask('list', request, (reply) => {
    const fix = 'Give a list of all objects, each as read would give it and with its "id". Give [] if there are none.';
    if (!Array.isArray(reply)) return refuse('a list', fix);
    return reply.map((item) => {
      const id = isJsonObject(item) ? idText(item.id) : undefined;
      if (id === undefined) return refuse('a list of objects with IDs', fix);
      return { id, real: lifecycle.clean(item, { ...request, id }) as JsonObject };
    });
  });
}

function refuse(expected: string, fix: string): never {
  throw new HandlerError(`The result is not ${expected}`, { fix, final: true });
}
