import { MOVED_BLOCK } from './advice';
import { describeDifferences, Difference, nameOf } from './drift/compare';
import { Lifecycle } from './lifecycle';
import { DiagnosticError, fix, spelled, Text } from '../core/diagnostic';
import { isJsonObject, Json } from '../core/json';
import { GONE } from '../handlers/handler';

/* A create that overwrites must not take over somebody else's object. */

/** An empty map or string counts as no object, unless it is the desired value: many reads give it for one that is not created yet. */
export function isNoObject(real: Json | typeof GONE, desired: Json): boolean {
  return real === GONE || (isEmpty(real) && !isEmpty(desired));
}

function isEmpty(value: Json): boolean {
  return typeof value === 'string' ? value.trim() === '' : isJsonObject(value) && Object.keys(value).length === 0;
}

/** What an object that has the desired value holds besides. It may be somebody else's data, which an overwrite would drop. */
export function otherKeys(real: Json, desired: Json, isOutput?: (key: string) => boolean): Difference[] {
  if (!isJsonObject(real) || !isJsonObject(desired) || !Object.keys(desired).some((key) => Object.hasOwn(real, key))) return [];
  const others = Object.entries(real).filter(([key, value]) => value !== null && key !== 'id' && !Object.hasOwn(desired, key));
  return others.filter(([key]) => !isOutput?.(key)).map(([key, value]) => ({ path: [key], real: value, desired: null }));
}

/** It quotes no value, since the object may be somebody else's. */
export function takeoverError({ name }: Lifecycle, found: readonly Difference[]): DiagnosticError {
  return new DiagnosticError(
    `${name}: the object exists already, with another value`,
    [
      `${describeDifferences(found, { mayQuote: () => false })}\n\nNothing was changed.`,
      fix('definition', 'To overwrite this object, and to delete it with the resource, set adoptExisting (adopt_existing).'),
      spelled(MOVED_BLOCK, (move) => `If the resource was renamed, use ${move}.`),
      'If this is a replacement that reaches the same object, do not use create_before_destroy.',
    ],
  );
}

export function needsReadError({ name, advice }: Lifecycle): DiagnosticError {
  const fixes = [advice.howToAdd('read'), fix('definition', 'Otherwise, leave out adoptExisting.')];
  return new DiagnosticError(`${name}: adoptExisting (adopt_existing) needs a read`, fixes);
}

/** `id` is left out if it would tell the user nothing. */
export function notAdoptedError({ name }: Lifecycle, detail: Text, id?: string): DiagnosticError {
  return new DiagnosticError(`${name}: the existing object ${id === undefined ? '' : `"${id}" `}was not adopted`, detail);
}

export function unchangeableError(lifecycle: Lifecycle, found: readonly Difference[], id?: string): DiagnosticError {
  const paths = found.map((difference) => (difference.path.length > 0 ? nameOf(difference) : 'its value')).join(', ');
  const cause = `No update can change ${paths}, and nothing was changed. Write the values that the object has, or remove the object.`;
  return notAdoptedError(lifecycle, `${describeDifferences(found, lifecycle.sensitivity)}\n\n${cause}`, id);
}
