import { differences } from './compare';
import { Lifecycle } from './lifecycle';
import { ObjectRecord } from './record';
import { isJsonObject, Json, leafTexts, Path, record } from '../core/json';
import { formatPath } from '../core/paths';
import { GONE, Request } from '../handlers/handler';
import { REDACTED } from '../process/redactor';

/* An object that we did not create keeps its unset properties: those that no apply has ever set. */

export function keepsUnset({ origin, wasImported }: ObjectRecord): boolean {
  return origin === 'imported' || wasImported === true;
}

/** The value that the last apply set. There is none just after an import, when `applied` is only what read gave. */
export function setSoFar({ origin, applied }: ObjectRecord): Json | undefined {
  return origin === 'imported' ? undefined : applied;
}

/**
 * The request for an update, with the object's unset properties in both `desired` and `previous`, so that neither a handler that
 * writes the whole value nor one that compares the two clears them. They are read afresh, as a saved plan may be old.
 */
export async function withUnset(
  request: Request,
  object: ObjectRecord,
  lifecycle: Lifecycle,
  settable: (real: Json) => Json,
  warn: (summary: string, detail: string) => void,
): Promise<Request> {
  if (!keepsUnset(object) || !lifecycle.can('read')) return request;
  const found = await lifecycle.read({ id: object.id, desired: object.applied, outputs: object.outputs });
  if (found === GONE) return request;
  const [real, set] = [settable(found), setSoFar(object)];
  const hidden: Path[] = [];
  const desired = merged(request.desired, real, set, [], hidden);
  if (hidden.length > 0) {
    warn(`update was not given ${hidden.map(formatPath).join(', ')}`, 'The configuration does not set it, and read gives it only masked '
    + 'or with a secret in it. If update clears what it is not given, set it in the configuration.');
  }
  const kept = Object.keys(isJsonObject(desired) ? desired : {})
    .filter((key) => !Object.hasOwn(request.desired as object, key) && !Object.hasOwn(request.writeOnly ?? {}, key));
  return { ...request, kept, desired, previous: merged(set ?? record(), real, set, [], []) };
}

/** `desired`, plus each key of `real` that is in neither `desired` nor `set`. A masked or redacted key goes into `hidden` instead. */
function merged(desired: Json, real: Json | undefined, set: Json | undefined, path: Path, hidden: Path[]): Json {
  if (Array.isArray(desired) && Array.isArray(real)) return mergedItems(desired, real, set, path, hidden);
  if (!isJsonObject(desired) || !isJsonObject(real)) return desired;
  const before = isJsonObject(set) ? set : record<Json>();
  const unset = Object.entries(real).filter(([key, value]) => {
    if (Object.hasOwn(desired, key) || Object.hasOwn(before, key)) return false;
    const isHidden = leafTexts(value).some((text) => text.includes(REDACTED) || /^[*\u2022]{3,}$/.test(text));
    if (isHidden) hidden.push([...path, key]);
    return !isHidden;
  });
  const own = Object.entries(desired).map(([key, value]): [string, Json] =>
    [key, merged(value, real[key], before[key], [...path, key], hidden)]);
  return record([...own, ...unset]);
}

/** List items have no IDs, so a desired item keeps unset keys only if some real item matches every key that it sets. */
function mergedItems(desired: Json[], real: Json[], set: Json | undefined, path: Path, hidden: Path[]): Json[] {
  const holds = (whole: Json, part: Json): boolean => differences(part, whole).length === 0;
  const free = new Set(real.keys());
  return desired.map((item, index) => {
    if (!isJsonObject(item)) return item;
    const at = free.has(index) && holds(real[index], item) ? index : [...free].find((other) => holds(real[other], item));
    if (at === undefined) return item;
    free.delete(at);
    if (!Array.isArray(set)) return merged(item, real[at], undefined, [...path, index], hidden);
    const before = at < set.length && holds(real[at], set[at]) ? set[at] : set.find((other) => holds(real[at], other));
    return before === undefined ? item : merged(item, real[at], before, [...path, index], hidden);
  });
}
