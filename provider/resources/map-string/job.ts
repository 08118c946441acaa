import { ClassicObject, ClassicRunner } from './object';
import { differencesFrom } from './observe';
import { DiagnosticError, fix } from '../../core/diagnostic';
import { equalJson, Json } from '../../core/json';
import { valueAt } from '../../core/paths';
import { GONE } from '../../handlers/handler';
import { describeDifferences, Difference } from '../../engine/drift/compare';
import { withIgnoredKeys } from '../../engine/drift/kept';
import { OperationError } from '../../engine/attempts';
import { Lifecycle } from '../../engine/lifecycle';
import { Job } from '../../engine/memo';
import { Write } from '../../engine/ownership/run';
import { isNoObject } from '../../engine/takeover';
import { notFoundError, untilSettled } from '../../engine/write-check';

export interface JobResult {
  /** It is absent if the job has succeeded. */
  readonly error?: unknown;
  /** The command has succeeded, even if the wait or the read after it has not. */
  readonly hasRun: boolean;
  readonly isUnconfirmed?: boolean;
}

/** Runs `work` as one of the run's writes. A job's revision is its token, in the provider and in the helper alike. */
export function asWrite<T>(
  object: ClassicObject, event: Job['event'], runner: ClassicRunner, fail: (error: unknown) => void, work: (write: Write) => Promise<T>,
): Promise<T> {
  const { desired, revision } = object;
  const token = revision || undefined;
  return runner.run.write({ event, identity: object.identity(runner), desired, signal: runner.signal, token, fail }, work);
}

/** Runs the create or update of a map or string, and checks with read that it has taken effect. */
export async function runJob(object: ClassicObject, job: Job, runner: ClassicRunner, write: Write): Promise<JobResult> {
  const { id, desired, revision } = object;
  const { event, previous } = job;
  const lifecycle = object.lifecycle(runner);
  let hasRun = false;
  let real: Json | typeof GONE | undefined;
  try {
    const request = { id, desired, previous, idempotencyKey: event === 'create' ? revision : undefined };
    await lifecycle.change(event, event === 'update' ? await withIgnoredKeys(request, lifecycle, object.settings.ignore_drift) : request);
    hasRun = true;
    if (!lifecycle.can('read')) return { hasRun };
    const isSettled = (found: Json | typeof GONE): boolean => found !== GONE && unchanged(object, job, found).length === 0;
    const read = async (): Promise<Json | typeof GONE> => {
      const found = await lifecycle.read({ id, desired });
      const isMissing = event === 'create' && isNoObject(found, desired);
      return found === GONE || (isMissing && differencesFrom(desired, { real: found }, object.settings).length > 0) ? GONE : found;
    };
    real = await untilSettled(lifecycle, read, isSettled);
    if (real === GONE) return { error: notFoundError(lifecycle, `after ${event}`), hasRun, isUnconfirmed: true };
    if (isSettled(real)) return { hasRun };
    // A create that has left an existing object as it was has not made that object ours.
    hasRun = event === 'update';
    return { error: ignoredError(lifecycle, event, unchanged(object, job, real)), hasRun };
  } catch (error) {
    hasRun ||= error instanceof OperationError && error.done;
    return { error, hasRun };
  } finally {
    if (hasRun || event === 'update') write.leaves(object.instance(lifecycle, runner), real === GONE ? undefined : real);
  }
}

/** The keys that a job was to change, and that still read as they did before it. */
function unchanged({ desired, settings }: ClassicObject, { previous, seen = previous }: Job, real: Json): Difference[] {
  if (seen === undefined) return [];
  const differing = differencesFrom(desired, { real }, settings);
  if (typeof seen === 'string') return differencesFrom(seen, { real }, settings).length === 0 ? differing : [];
  return differing.filter(({ path, real: value }) => equalJson(valueAt(seen, path), value));
}

function ignoredError({ name, sensitivity, advice }: Lifecycle, event: Job['event'], found: readonly Difference[]): DiagnosticError {
  return new DiagnosticError(`${name}: ${event} has not changed the object`, advice.applicable([
    `${describeDifferences(found, sensitivity)}\n\nIt reported success, but read still gives the previous value, so the change stays in `
    + `the plan. Have ${event} apply it, or write the value as read gives it.`,
    fix('replaceOn', 'If update cannot change a key, list it in replaceOn.'),
    fix('ignoreDrift', 'To stop comparing a key, list it in ignoreDrift.'),
  ]));
}
