import { Lifecycle } from './lifecycle';
import { refuseAltered } from './withheld';
import { fix, Text } from '../core/diagnostic';
import { Decimal } from '../core/decimal';
import { dict, idText, isJsonObject, Json, JsonObject } from '../core/json';
import { formatPath } from '../core/paths';
import { HandlerError, Request } from '../handlers/handler';

/* The methods that a handler may have besides create, read, update and delete. Call one only if `lifecycle.can` says that it exists. */

export interface ValidationFault {
  /** A path such as `rules[0].port`. It is empty for the whole value. */
  readonly path: string;
  readonly message: string;
}

export function validate(lifecycle: Lifecycle, request: Pick<Request, 'desired' | 'writeOnly'>): Promise<ValidationFault[]> {
  return lifecycle.ask('validate', request, (reply, hide) => {
    const faults = reply ?? [];
    if (!Array.isArray(faults) || !faults.every(isFault)) {
      return refuse('a list of faults', 'Give nothing for a valid value, or a list such as [{"path": "name", "message": "why"}].');
    }
    return faults.map(({ path, message }) => ({ path: hide(pathText(path)), message: hide(String(message)) }));
  });
}

function isFault(fault: Json): fault is JsonObject {
  if (!isJsonObject(fault) || typeof fault.message !== 'string') return false;
  const { path = null } = fault;
  return path === null || [path].flat().every((step) => typeof step === 'string' || step instanceof Decimal);
}

/** Validation libraries give a path as a list of keys and indexes. */
function pathText(path: Json | undefined): string {
  if (!Array.isArray(path)) return String(path ?? '');
  return formatPath(path.map((step) => (step instanceof Decimal ? Number(step.text) : String(step))));
}

/** The canonical form of a value. It is only compared, and never stored. */
export function normalize(lifecycle: Lifecycle, value: Json): Promise<Json> {
  return lifecycle.ask('normalize', { desired: value, fields: { value } }, (reply) => {
    const isLost = reply === undefined || kindOf(reply) !== kindOf(value);
    return isLost ? refuse('a value of the same kind', 'Give the whole value in its canonical form.') : reply;
  });
}

function kindOf(value: Json): 'null' | 'list' | 'object' | 'scalar' {
  if (value === null) return 'null';
  if (Array.isArray(value)) return 'list';
  return isJsonObject(value) ? 'object' : 'scalar';
}

/** Converts a stored value and its outputs to the current schema. `version` is the schema version that they were stored under. */
export function upgrade(
  lifecycle: Lifecycle,
  request: Required<Pick<Request, 'id' | 'desired' | 'outputs'>> & Pick<Request, 'maybeSensitive'>,
  version: Json,
): Promise<{ id?: string; desired: JsonObject; outputs: JsonObject }> {
  return lifecycle.ask('upgrade', { ...request, fields: { version } }, (reply) => {
    const result = lifecycle.clean(reply ?? null, request);
    const { id, desired, outputs: given } = isJsonObject(result) ? result : dict<Json>();
    const outputs = given ?? request.outputs;
    refuseAltered(lifecycle, result);
    if (isJsonObject(desired) && isJsonObject(outputs)) return { ...idText(id) !== undefined && { id: idText(id) }, desired, outputs };
    return refuse('the new value', fix('definition', 'Give {"desired": {...}, "outputs": {...}} for the schema\'s x-version.'));
  });
}

/** Lists objects, each as read would give it. IDs are kept byte for byte. */
export function list(lifecycle: Lifecycle, filter: JsonObject, page?: Request['page']): Promise<{ id: string; real: JsonObject }[]> {
  const request = { desired: filter, fields: { filter }, page };
  return lifecycle.ask('list', request, (reply) => {
    const advice = 'Give a list of all objects, each as read would give it and with its "id". Give [] if there are none.';
    if (!Array.isArray(reply)) return refuse('a list', advice);
    const seen = new Set<string>();
    return reply.map((item) => {
      const id = isJsonObject(item) ? idText(item.id) : undefined;
      if (id === undefined) return refuse('a list of objects with IDs', advice);
      // Two resources would import one object, and the delete of either would take it from the other.
      if (seen.has(id)) throw new HandlerError(`The list has the ID "${id}" twice`, { fix: 'Give each object once, with its own ID.' });
      seen.add(id);
      return { id, real: lifecycle.clean(item, { ...request, id }) as JsonObject };
    });
  });
}

function refuse(expected: string, advice: Text): never {
  throw new HandlerError(`The result is not ${expected}`, { fix: advice, final: true });
}
