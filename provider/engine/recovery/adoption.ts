import { digestOfId } from './create-log';
import { PendingCreate } from './pending-create';
import { LogEntry } from './entry-file';
import { Doubt, DOUBTS } from './refusals';
import { textOf } from '../../core/diagnostic';
import { dict, isJsonObject, Json, mapValues } from '../../core/json';
import { hashOf } from '../../core/json-write';
import { GONE } from '../../handlers/handler';
import { Change, Outcome, Updater } from '../change';
import { Inspected, Inspector } from '../inspector';
import { ObjectRecord } from '../record';

/**
 * Gives a resource the object that a killed run has created for it, but only on proof: the object must read as the value that the killed
 * create was sent, and no other instance may be able to own it. Create runs again only if there is no such object.
 */
export class Adoption {
  public constructor(private readonly inspector: Inspector, private readonly update: Updater, private readonly change: Change) {}

  /** Adopts the object that a killed run has created for this resource. Gives `undefined` if there is none. */
  public async recover(pending: PendingCreate): Promise<Outcome | undefined> {
    const { inspector: { lifecycle }, change: { desired, writeOnly = {} } } = this;
    const earlier = await pending.findEarlier(lifecycle.signal);
    if (!earlier) return undefined;
    const found = await this.search(earlier, pending).catch((error: unknown) =>
      pending.stop({ cause: 'The search for the object has failed.', fix: [textOf(error), '\n\nFix the cause, then apply again.'] }));
    if (found === GONE) {
      // The new create needs a new idempotency key. Given the old one, a server would answer with the ID that is gone.
      pending.forget();
      return undefined;
    }
    if ('cause' in found) {
      pending.stopUnlessHarmless(found, earlier.idDigest === undefined);
      return undefined;
    }

    const holdsSecret = lifecycle.holdsSecret(found.id);
    pending.noteId(found.id, holdsSecret);
    pending.warnOfAdoption(holdsSecret ? undefined : found.id);
    const needsUpdate = found.drift.length > 0 || !pending.isSameValue(earlier) || Object.keys(writeOnly).length > 0;
    const outcome = (object: ObjectRecord, failed: boolean): Outcome => ({
      record: { ...object, applied: desired, observed: desired, updateFailed: undefined },
      reportedId: !earlier.isIdGenerated,
      wasFound: true,
      failed,
    });
    if (needsUpdate && lifecycle.can('update')) {
      const updated = await this.update({ ...found, applied: found.observed }, this.change);
      return outcome(updated, updated.updateFailed === true);
    }
    try {
      return outcome(await this.inspector.whenReady(found), false);
    } catch (error) {
      this.inspector.reporter.fail(error);
      return outcome(found, true);
    }
  }

  /** Gives the earlier create's object, or `GONE` if there is none, or the reason that neither can be shown. */
  private async search(earlier: LogEntry, pending: PendingCreate): Promise<Inspected | typeof GONE | Doubt> {
    const { lifecycle } = this.inspector;
    const { findByKey } = pending.claimant;
    if (!lifecycle.can('read')) return DOUBTS.noRead;
    if (!earlier.id && !findByKey) return earlier.id === null ? DOUBTS.secretId : DOUBTS.noId;
    const id = earlier.id ?? await findByKey?.();
    const found = id === undefined ? undefined : await this.inspector.readNew(id, !earlier.isIdGenerated, this.change.desired);
    if (!found) return pending.namesSameObject(earlier) ? GONE : DOUBTS.edited;
    if (earlier.id === null && earlier.idDigest !== digestOfId(found.id)) return DOUBTS.secretId;

    const isEdited = !pending.isSameValue(earlier);
    if (isEdited && !lifecycle.can('update')) return DOUBTS.needsReplacement;
    if (isEdited && !hasDigest(found.observed, earlier.desired ?? earlier.value)) return DOUBTS.edited;
    // The killed run has not saved how the server rewrote the value, so this is the read after its create.
    const made = isEdited || found.drift.length === 0 ? found : await this.inspector.read(found, 'create');
    if (made === GONE || (!isEdited && made.drift.length > 0)) return DOUBTS.otherValue;
    return !earlier.id || pending.isSoleOwner || await findByKey?.() === made.id ? made : DOUBTS.otherOwner;
  }
}

/** A key that an edit has added is null in the observed value, and was absent from the value that has the digest. */
function hasDigest(observed: Json, digest: string): boolean {
  return hashOf(observed) === digest || hashOf(withoutNulls(observed)) === digest;
}

function withoutNulls(value: Json): Json {
  return isJsonObject(value) ? mapValues(dict(Object.entries(value).filter(([, item]) => item !== null)), withoutNulls) : value;
}
