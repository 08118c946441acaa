import { ClassicObject, ClassicRunner } from './object';
import { guardDelete } from './same-object';
import { Json } from '../../core/json';
import { GONE } from '../../handlers/handler';
import { flatDifferences } from '../../engine/compare';
import { Lifecycle } from '../../engine/lifecycle';

/** Runs delete with the last applied value. Gives `false` if it was skipped, because this run has created the same object. */
export function deleteObject(object: ClassicObject, lifecycle: Lifecycle, runner: ClassicRunner): Promise<boolean> {
  const work = async (): Promise<void> => void await lifecycle.delete({ id: object.id, desired: await lastApplied(object, lifecycle) });
  return guardDelete(object, lifecycle, runner, work);
}

/** The value to give delete. State has the new value even after a failed update, and only one machine's journal records the failure. */
async function lastApplied(object: ClassicObject, lifecycle: Lifecycle): Promise<Json> {
  const { id, desired, revision, settings, memo: { job } } = object;
  if (job?.previous === undefined || job.failed || object.journal.finished(revision) !== undefined) return object.applied;
  // The receipt was already destroyed, and it was for an earlier revision, so this update never finished.
  if (!settings.on_read) return object.journal.ever('done') ? job.previous : desired;

  // A broken read must not stand in the way of a delete.
  const real = await lifecycle.read({ id, desired }).catch(() => undefined);
  const matches = (value: Json): boolean =>
    real !== undefined && real !== GONE && flatDifferences(value, real, settings.ignore_drift).length === 0;
  return matches(job.previous) && !matches(desired) ? job.previous : desired;
}
