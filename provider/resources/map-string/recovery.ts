import { randomUUID } from 'node:crypto';
import { Journal } from './journal';
import { ClassicObject } from './object';
import { differencesFrom } from './observe';
import { isJsonObject } from '../../core/json';
import { Lifecycle } from '../../engine/lifecycle';
import { LogEntry } from '../../engine/recovery/entry-file';
import { PendingCreate } from '../../engine/recovery/pending-create';
import { DOUBTS } from '../../engine/recovery/refusals';
import { GONE } from '../../handlers/handler';

/** The ID and the revision with which the create of a map or string starts. The revision is also its idempotency key. */
interface Start {
  readonly id: string;
  readonly revision: string;
  /** A killed run has made the object. */
  readonly isMade?: boolean;
}

export async function findStart(object: ClassicObject, lifecycle: Lifecycle, pending: PendingCreate | undefined): Promise<Start> {
  const earlier = await pending?.findEarlier(lifecycle.signal);
  const start = pending && earlier?.id ? await resume(object, lifecycle, pending, earlier, earlier.id) : undefined;
  if (start) return start;
  pending?.forget();
  return { id: randomUUID(), revision: pending?.idempotencyKey ?? randomUUID() };
}

/**
 * Adopts the object of a killed create, or repeats that create with the same ID, so that a command which names its object after the ID
 * does not make a second one. It gives `undefined` if a new create may start.
 */
async function resume(
  { desired, settings }: ClassicObject, lifecycle: Lifecycle, pending: PendingCreate, earlier: LogEntry, id: string,
): Promise<Start | undefined> {
  const start = { id, revision: earlier.idempotencyKey };
  const journal = new Journal(id);
  const hasSucceeded = earlier.hasSucceeded || journal.finished(start.revision);
  const mayRepeat = !hasSucceeded && pending.isSoleOwner;
  if (!lifecycle.can('read')) return pending.stopUnlessHarmless(DOUBTS.noRead, mayRepeat) ? start : undefined;

  const real = await lifecycle.read({ id, desired }, true);
  const isAsDesired = real !== GONE && differencesFrom(desired, { real }, settings).length === 0;
  if (isAsDesired && pending.isSoleOwner && (hasSucceeded || earlier.wasGone)) return { ...start, isMade: true };
  if (real === GONE || (!isAsDesired && (real === '' || (isJsonObject(real) && Object.keys(real).length === 0)))) {
    if (hasSucceeded && pending.isSoleOwner) journal.clear();
    return mayRepeat ? start : undefined;
  }
  const doubt = !isAsDesired ? DOUBTS.otherValue : pending.isSoleOwner ? DOUBTS.unfinished : DOUBTS.otherOwner;
  return pending.stopUnlessHarmless(doubt, mayRepeat) ? start : undefined;
}
