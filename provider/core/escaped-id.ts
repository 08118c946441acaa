import { orElse } from './or-else';

const ESCAPED = 'escaped:';

/**
 * The `id` attribute of a built provider's resource. Terraform normalises Unicode, so an ID that this would change is escaped.
 * Delete must get the exact one from `id` alone.
 */
export function shownId<T>(id: T): T | string {
  if (typeof id !== 'string' || (id === id.normalize() && !id.startsWith(ESCAPED))) return id;
  return ESCAPED + encodeURIComponent(id);
}

export function exactId<T>(shown: T): T | string {
  if (typeof shown !== 'string' || !shown.startsWith(ESCAPED)) return shown;
  return orElse(shown, () => decodeURIComponent(shown.slice(ESCAPED.length)));
}
