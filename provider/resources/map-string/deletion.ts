import { ClassicObject, ClassicRunner } from './object';
import { Json } from '../../core/json';
import { GONE } from '../../handlers/handler';
import { flatDifferences } from '../../engine/drift/compare';
import { Lifecycle } from '../../engine/lifecycle';
import { notDeletedError } from '../../engine/write-check';

/**
 * Runs delete with the last applied value, and marks that in the journal. It gives `false` if delete was skipped, because this run has
 * written the same object. With `defers`, it is skipped in any doubt.
 */
export function deleteObject(object: ClassicObject, lifecycle: Lifecycle, runner: ClassicRunner, defers = false): Promise<boolean> {
  const request = { signal: runner.signal, selector: object.stored(runner).selector, defers };
  return runner.run.delete(object.instance(lifecycle, runner, object.applied), request, async () => {
    const existed = await lifecycle.delete({ id: object.id, desired: await lastApplied(object, lifecycle) });
    if (!existed && object.isUnconfirmed) throw notDeletedError(lifecycle);
    object.journal.mark(object.revision, 'deleted');
  });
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
