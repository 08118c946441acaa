import { randomUUID } from 'node:crypto';
import { Journal } from './journal';
import { ClassicObject } from './object';
import { differencesFrom } from './observe';
import { ClassicType } from '../../core/wiring';
import { Lifecycle } from '../../engine/lifecycle';
import { fingerprintOf } from '../../engine/recovery/fingerprint';
import { PendingCreate } from '../../engine/recovery/pending-create';
import { GONE } from '../../handlers/handler';
import { Call } from '../../protocol/provider';
import { ProviderContext } from '../../sdk/runner';

/** The ID and the revision with which the create of a map or string starts. The revision is also its idempotency key. */
interface Start {
  readonly id: string;
  readonly revision: string;
  /** A killed run has made the object. */
  readonly isMade?: boolean;
}

export type RecordOf = (object: ClassicObject, name: string) => PendingCreate | undefined;

export function recordsOf(type: ClassicType, { createLog, settings: provider }: ProviderContext, call: Call): RecordOf {
  return ({ settings, desired }, name) => {
    // The address of a map or string has no instance key, so its value tells it from its siblings, as in plain HCL.
    const fingerprint = fingerprintOf({ type, settings: { ...settings, construct: undefined }, provider }, desired);
    return createLog && new PendingCreate(createLog, fingerprint, (summary, detail) => call.warn(`${name}: ${summary}`, detail));
  };
}

/** A killed create is repeated with the same ID, so that a command which names its object after the ID does not make a second one. */
export async function findStart(object: ClassicObject, lifecycle: Lifecycle, pending: PendingCreate | undefined): Promise<Start> {
  const earlier = await pending?.findEarlier(false, lifecycle.signal);
  if (pending && earlier?.id) {
    const { id, idempotencyKey: revision } = earlier;
    const { desired, settings } = object;
    const hasSucceeded = earlier.hasSucceeded || new Journal(id).finished(revision);
    const real = lifecycle.can('read') ? await lifecycle.read({ id, desired }, true) : undefined;
    const isAsDesired = real !== undefined && real !== GONE && differencesFrom(desired, { real }, settings).length === 0;
    if (hasSucceeded ? real !== GONE : earlier.wasGone && isAsDesired) return { id, revision, isMade: true };
    if (!hasSucceeded) {
      pending.repeatEarlier('That create had not finished.');
      return { id, revision };
    }
    new Journal(id).clear();
  }
  pending?.forget();
  return { id: randomUUID(), revision: pending?.idempotencyKey ?? randomUUID() };
}
