import { digestOfId } from './create-log';
import { PendingCreate } from './pending-create';
import { CreateRecord } from './record-file';
import { DiagnosticError } from '../../core/diagnostic';
import type { Creation, Creator, Outcome } from '../creator';
import { detailOf, Lifecycle } from '../lifecycle';
import type { Inspected, Reconciler, Reporter } from '../reconciler';
import { ObjectRecord } from '../record';

/** Gives a resource the object that a killed run has created for it. */
export class Adoption {
  private readonly lifecycle: Lifecycle;

  public constructor(
    private readonly creator: Pick<Creator, 'read' | 'whenReady'>,
    private readonly reconciler: Reconciler,
    private readonly reporter: Reporter,
    private readonly creation: Creation,
  ) {
    this.lifecycle = reconciler.lifecycle;
  }

  /** Adopts the object that a killed run has created for this resource. Gives `undefined` if there is none. */
  public async recover(pending: PendingCreate): Promise<Outcome | undefined> {
    const { lifecycle, creation: { desired, writeOnly = {} } } = this;
    const earlier = await pending.findEarlier(lifecycle.can('update'), lifecycle.signal);
    if (!earlier) return undefined;
    const found = await this.findEarlier(earlier, pending).catch((error: unknown) => {
      throw new DiagnosticError(`${lifecycle.name}: cannot look for the object of an interrupted apply`, `${detailOf(error)}\n\n`
        + `Nothing was created. Fix the cause, then apply again. To create an object without looking, remove ${pending.path}.`);
    });
    if (!found) return undefined;

    pending.noteId(found.id, lifecycle.holdsSecret(found.id));
    pending.warnOfAdoption(found.id);
    const isUnconfirmed = !earlier.hasSucceeded && !lifecycle.can('read');
    const needsUpdate = found.drift.length > 0 || !pending.isSameValue(earlier) || Object.keys(writeOnly).length > 0 || isUnconfirmed;
    const outcome = (object: ObjectRecord, failed: boolean): Outcome => ({
      record: { ...object, applied: desired, observed: desired, updateFailed: undefined },
      reportedId: !earlier.isIdGenerated,
      wasFound: true,
      failed,
    });
    if (needsUpdate && lifecycle.can('update')) {
      const updated = await this.reconciler.update({ ...found, applied: found.observed }, this.creation);
      return outcome(updated, updated.updateFailed === true);
    }
    try {
      if (isUnconfirmed) {
        throw new DiagnosticError(`${lifecycle.name}: its create may not have finished`, 'It has no read to check the object with, '
          + 'and no update to finish it with, so it is tainted. Apply again to replace it.');
      }
      return outcome(await this.creator.whenReady(found), false);
    } catch (error) {
      this.reporter.fail(error);
      return outcome(found, true);
    }
  }

  /** Gives `undefined` if create must run. */
  private async findEarlier(earlier: CreateRecord, pending: PendingCreate): Promise<Inspected | undefined> {
    if (typeof earlier.id === 'string') {
      const found = await this.creator.read(earlier.id, !earlier.isIdGenerated);
      // The new create needs a new idempotency key. Given the old one, a server would answer with the ID that is gone.
      if (!found) pending.forget();
      return found;
    }
    const id = pending.isSameValue(earlier) || earlier.idDigest !== undefined ? await this.creation.findByKey?.() : undefined;
    const found = id === undefined ? undefined : await this.creator.read(id, true);
    // The keys alone do not show that it is ours: create may have been about to refuse someone else's object.
    if (found && (earlier.idDigest === undefined ? found.drift.length === 0 : earlier.idDigest === digestOfId(found.id))) return found;
    const reason = earlier.id === null ? 'Its ID holds a secret, and so was not recorded.' : 'It had not reported an ID.';
    pending.repeatEarlier(found ? `${reason} "${found.id}" has the same keys, but differs otherwise, so it is not adopted.` : reason);
    return undefined;
  }
}
