import { ClassicObject, ClassicRunner } from './object';
import { differencesFrom } from './observe';
import { Json } from '../../core/json';
import { OperationError } from '../../engine/attempts';
import { Difference, flatDifferences } from '../../engine/drift/compare';
import { Prepared, withIgnoredKeys } from '../../engine/drift/kept';
import { Inspected, Reporter } from '../../engine/inspector';
import { Lifecycle } from '../../engine/lifecycle';
import { Job } from '../../engine/memo';
import { Write } from '../../engine/ownership/run';
import { readBack } from '../../engine/read-back';
import { Reconciler } from '../../engine/reconciler';
import { newRecord, ObjectRecord } from '../../engine/record';
import { isNoObject } from '../../engine/takeover';
import { GONE, Request } from '../../handlers/handler';

export interface JobResult {
  /** It is absent if the job has succeeded. */
  readonly error?: unknown;
  /** The create command has made the object, even if the wait or the read after it has failed. */
  readonly isMade?: boolean;
  readonly isUnconfirmed?: boolean;
}

/** Runs the commands of one map or string, in the provider or in the helper that its provisioners call. */
export class ClassicReconciler extends Reconciler {
  public constructor(
    protected readonly object: ClassicObject,
    lifecycle: Lifecycle,
    protected readonly runner: ClassicRunner,
    reporter: Reporter,
    defersDelete = false,
  ) {
    const compare = (applied: Json, real: Json): Difference[] => differencesFrom(applied, { real }, object.settings);
    super(lifecycle, { run: runner.run, identity: object.identity(runner), compare, defersDelete }, reporter);
  }

  /** Many reads give an empty map or string for an object that does not exist, so that does not show that create has made one. */
  public override async read(record: ObjectRecord, after?: Job['event']): Promise<Inspected | typeof GONE> {
    const found = await super.read(record, after);
    const isEmpty = found !== GONE && found.drift.length > 0 && isNoObject(found.real ?? null, record.applied);
    return isEmpty && (after === 'create' || record.isUnconfirmed) ? GONE : found;
  }

  /** The plan reports drift, because it is the plan that gets what a data source has read. */
  public override refresh(record: ObjectRecord): Promise<Inspected | typeof GONE> {
    return this.read(record);
  }

  /** Runs `work` as one of the run's writes. Its revision is its token, in the provider and in the helper alike. */
  public asJob<T>(event: Job['event'], revision: string, work: (write: Write) => Promise<T>): Promise<T> {
    const { object: { desired }, options: { run, identity }, lifecycle: { signal }, reporter } = this;
    return run.write({ event, identity, desired, signal, token: revision, fail: (error) => reporter.fail(error) }, work);
  }

  /** Runs a create or an update, and the read that checks it. */
  public async runJob({ event, previous, seen = previous }: Job, id: string, revision: string, write: Write): Promise<JobResult> {
    const { object, lifecycle, runner, object: { desired } } = this;
    const errors: unknown[] = [];
    const reporter: Reporter = { warn: (summary, text) => this.reporter.warn(summary, text), fail: (error) => errors.push(error) };
    const own = new ClassicReconciler(object, lifecycle, runner, reporter);
    const before = { ...newRecord(id, 'created', previous ?? desired), observed: seen ?? null };
    let after: Partial<Inspected> & ObjectRecord = newRecord(id, 'created', desired);
    try {
      if (event === 'update') after = await own.update(before, { desired });
      else await lifecycle.change('create', { id, desired, idempotencyKey: revision });
    } catch (error) {
      if (!(error instanceof OperationError && error.done)) return { error };
      errors.push(error);
    }
    if (event === 'create' && errors.length === 0) {
      after = await readBack(own, after, 'create', false, seen === undefined ? undefined : { before, omitted: [] });
      // A create that has left an existing object as it was has not made that object ours.
      if (after.updateFailed) return { error: errors[0] };
    }
    write.leaves(this.instanceOf(newRecord(id, 'created', desired)), after.real);
    return { error: errors[0], isMade: event === 'create', isUnconfirmed: after.isUnconfirmed };
  }

  protected override async withKept(request: Request): Promise<Prepared> {
    return { request: await withIgnoredKeys(request, this.lifecycle, this.object.settings.ignore_drift), omitted: [] };
  }

  /** Its mark tells the provider not to delete again. */
  protected override async runDelete(record: ObjectRecord): Promise<void> {
    const { object } = this;
    await super.runDelete(record, await lastApplied(object, this.lifecycle));
    object.journal.mark(object.revision, 'deleted');
  }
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
