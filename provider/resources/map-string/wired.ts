import { randomUUID } from 'node:crypto';
import { Journal } from './journal';
import { ClassicObject } from './object';
import { differencesFrom, Observation } from './observe';
import { ClassicReconciler } from './reconciler';
import { findStart } from './recovery';
import { equalJson, Json } from '../../core/json';
import { matchesPath } from '../../core/paths';
import { Change } from '../../engine/change';
import { Creation } from '../../engine/creator';
import { Job } from '../../engine/memo';
import { Instance, Write } from '../../engine/ownership/run';
import { newRecord, ObjectRecord } from '../../engine/record';
import { isNoObject, needsReadError, takeoverError, unchangeableError } from '../../engine/takeover';
import { GONE } from '../../handlers/handler';

/** The record after a create or an update. `job` is the one that a provisioner has yet to run, or that has failed. */
export interface WiredRecord extends ObjectRecord {
  readonly revision?: string;
  readonly job?: Job;
}

export interface WiredChange extends Change {
  /** For an update: the object as state has it, and what the plan knew of its real value. */
  readonly prior?: ClassicObject;
  readonly seen?: Observation;
}

/**
 * Under a construct, a create or an update only leaves a job in `memo`. A provisioner runs it, so that the user sees its output live. In
 * plain HCL the job runs at once. See docs/how-it-works/classic-wiring.md.
 */
export class WiredReconciler extends ClassicReconciler {
  public override create(creation: Creation): Promise<WiredRecord> {
    const { object, lifecycle, object: { desired, settings } } = this;
    const pending = lifecycle.can('create') ? creation.pending : undefined;
    return this.asJob('create', randomUUID(), async (write) => {
      const { id, revision, isMade } = await findStart(object, lifecycle, pending);
      const instance = this.instanceOf(newRecord(id, 'created', desired));
      if (isMade) pending?.warnOfAdoption(id);
      const mustCreate = !isMade && lifecycle.can('create');
      // The plan's read is too old to show what exists now.
      const real = mustCreate && lifecycle.can('read') ? await lifecycle.read({ id, desired }, true) : undefined;
      const job = mustCreate ? this.firstJob(instance, real, write) : undefined;
      const tookOver = real !== undefined && !isNoObject(real, desired) && write.mayBeInState();
      const made = (more: Partial<WiredRecord> = {}): WiredRecord => {
        pending?.handOver({ hasSucceeded: !more.job });
        return { ...instance.object, revision, tookOver, ...more };
      };
      if (!job) {
        write.leaves(instance, desired);
        return made();
      }
      // If the object is gone just before create, whatever a failed create leaves behind is ours.
      const wasGone = real === GONE;
      pending?.start();
      pending?.noteId(id);
      pending?.note({ wasGone: real !== undefined && isNoObject(real, desired), isIdGenerated: true });
      // If read has found an object, the provider runs the job itself. A failure then leaves no state, so that object is never deleted.
      if (settings.construct && (wasGone || real === undefined)) {
        new Journal(id).mark(revision, 'pending');
        write.postpone(instance, revision);
        return made({ origin: wasGone ? 'created' : 'unproven', job });
      }
      const result = await this.runJob(job, id, revision, write);
      if (!result.error) return made();
      if (job.event === 'update' || !(wasGone || result.isMade)) {
        if (!lifecycle.signal.aborted) pending?.forget();
        throw result.error;
      }
      this.reporter.fail(result.error);
      return made({ isUnconfirmed: result.isUnconfirmed, job: { event: 'create', failed: true } });
    });
  }

  /** `action` is `create` for an object that is gone. */
  public override async change(before: ObjectRecord, { desired, prior, seen = {} }: WiredChange, action: string): Promise<WiredRecord> {
    const { object, object: { journal } } = this;
    const [revision, job] = [randomUUID(), nextJob(prior as ClassicObject, object, seen, action)];
    const after = { ...newRecord(before.id, before.origin, desired), revision };
    if (!this.lifecycle.can(job.event)) return after;
    return this.asJob(job.event, revision, async (write) => {
      if (object.settings.construct) {
        journal.clear();
        journal.mark(revision, 'pending');
        write.postpone(this.instanceOf(after), revision);
        return { ...after, job };
      }
      const { error, isUnconfirmed } = await this.runJob(job, before.id, revision, write);
      if (!error) return { ...after, origin: 'created' };
      this.reporter.fail(error);
      return { ...before, updateFailed: true, isUnconfirmed, job };
    });
  }

  /** The job that gives a new resource its object, given what read has just found. An adopted object that is as desired needs none. */
  private firstJob(instance: Instance, real: Json | typeof GONE | undefined, write: Write): Job | undefined {
    const { lifecycle, object: { desired, settings } } = this;
    if (real === undefined && settings.adopt_existing) throw needsReadError(lifecycle);
    if (real === undefined) return { event: 'create' };
    write.saw(isNoObject(real, desired) ? GONE : real);
    if (real === GONE || isNoObject(real, desired)) return { event: 'create' };
    const drift = differencesFrom(desired, { real }, settings);
    if (!settings.adopt_existing) {
      if (drift.length > 0 && lifecycle.mayOverwrite) throw takeoverError(lifecycle, drift);
      return { event: 'create', seen: real };
    }
    write.adopt(instance, real);
    const fixed = drift.filter(({ path }) => !lifecycle.can('update') || settings.replace_on?.some((text) => matchesPath(text, path)));
    if (fixed.length > 0) throw unchangeableError(lifecycle, fixed);
    return drift.length > 0 ? { event: 'update', previous: real } : undefined;
  }
}

function nextJob(before: ClassicObject, { settings }: ClassicObject, seen: Observation, action: string): Job {
  // Once read has found what an unfinished create made, update finishes it.
  const createAgain = before.unfinished?.event === 'create' && !(settings.on_read && settings.on_update);
  if (action === 'create' || createAgain) return { event: 'create' };
  const { job } = before.memo;
  const tookEffect = seen.real !== undefined && differencesFrom(before.desired, seen, settings).length === 0;
  const finished = !job || (!before.unfinished && (before.journal.finished(before.revision) ?? tookEffect));
  const previous = finished ? before.desired : job.previous ?? before.desired;
  return { event: 'update', previous, seen: seen.real === undefined || equalJson(seen.real, previous) ? undefined : seen.real };
}
