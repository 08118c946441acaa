import { ObjectRecord } from '../record';
import { Json } from '../../core/json';

/* An object that we did not create keeps its unset properties: those that no apply has ever set. */

export function keepsUnset({ origin, wasImported }: ObjectRecord): boolean {
  return origin === 'imported' || wasImported === true;
}

/** The value that the last apply set. There is none just after an import, when `applied` is only what read gave. */
export function setSoFar({ origin, applied }: ObjectRecord): Json | undefined {
  return origin === 'imported' ? undefined : applied;
}
