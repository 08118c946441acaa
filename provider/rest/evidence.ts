import { equalJson, isJsonObject, Json, JsonObject } from '../core/json';
import { isMask } from '../core/mask';

/** What a read says about an update: the old values are still there, the new ones are, or none of the changed ones can be read. */
export function updateShownBy(real: JsonObject, sent: JsonObject, previous: JsonObject): 'old' | 'new' | 'hidden' {
  const changed = Object.keys(sent).filter((name) => !holds(previous[name], sent[name]) || !holds(sent[name], previous[name]));
  // With no change, the update repairs drift.
  const visible = (changed.length > 0 ? changed : Object.keys(sent)).filter((name) => name in real && !isMask(real[name]));
  if (visible.length === 0) return 'hidden';
  // A server may rewrite a value, so one that has moved from the old one counts as new.
  const hasMoved = (name: string): boolean => previous[name] !== undefined && changed.length > 0 && !holds(real[name], previous[name]);
  return visible.every((name) => holds(real[name], sent[name]) || hasMoved(name)) ? 'new' : 'old';
}

/** Whether `real` has all that `wanted` has, apart from letter case, surrounding space and the order of lists. */
function holds(real: Json | undefined, wanted: Json | undefined): boolean {
  if (Array.isArray(wanted)) {
    return Array.isArray(real) && real.length === wanted.length
      && wanted.every((item, index) => holds(real[index], item) || real.some((other) => holds(other, item)));
  }
  if (isJsonObject(wanted)) return isJsonObject(real) && Object.keys(wanted).every((key) => holds(real[key], wanted[key]));
  // A reference may come back as the object that it refers to.
  if (isJsonObject(real)) return wanted !== undefined && wanted !== null && Object.values(real).some((it) => equalJson(it, wanted));
  if (Array.isArray(real)) return false;
  return String(real ?? '').trim().toLowerCase() === String(wanted ?? '').trim().toLowerCase();
}
