import { OperationError } from './attempts';
import { Change } from './change';
import { Creation, Creator } from './creator';
import { acceptedValue } from './drift/held';
import { Prepared, withKept } from './drift/kept';
import { forEveryItem, learnedFrom, Lesson, lessonsOf } from './drift/learned';
import { isForeign } from './drift/unset';
import { Inspected, Inspector, InspectorOptions, requestFor } from './inspector';
import { idIn } from './kinds';
import { CLEAR_KEY, mergeOver, splitReport, withoutPaths } from './outputs';
import { skippedDeleteWarning } from './ownership/errors';
import { Run, Write as RunWrite, WriteRequest } from './ownership/run';
import { readBack } from './read-back';
import { hasOwnId, newRecord, ObjectRecord } from './record';
import { notDeletedError } from './write-check';
import { Json, JsonObject, Path } from '../core/json';
import { holdsMask } from '../core/mask';
import { valueAt } from '../core/paths';
import { Request } from '../handlers/handler';

export interface ReconcilerOptions extends InspectorOptions {
  readonly run: Run;
  /** In any doubt, delete is left to another process. */
  readonly defersDelete?: boolean;
  /** The part of a real value that may be sent to update. With it, an update keeps the values that `kept.ts` describes. */
  settable?(real: Json): Json;
}

/** Carries out the engine's decisions. Each method runs the object's handler, and returns the object's new record. */
export class Reconciler extends Inspector<ReconcilerOptions> {
  /** After a failure that left an object behind, it reports the error and gives the record, which Terraform then taints. */
  public async create(creation: Creation): Promise<ObjectRecord> {
    return this.asWrite({ event: 'create', desired: creation.desired }, async (write) => {
      const made = await new Creator(this, this.update.bind(this), creation, write).run();
      return made.failed || made.wasFound ? made.record : readBack(this, made.record, 'create', this.trustsWrites);
    });
  }

  /** Carries out the action that a plan has chosen for an object in state. */
  public change(before: ObjectRecord, change: Change, action: string): Promise<ObjectRecord> {
    return this.asWrite({ event: 'update', desired: change.desired, object: before }, () =>
      (action === 'adopt' ? this.adopt(before, change) : this.update({ ...before, observed: change.observed ?? before.observed }, change)));
  }

  /** Runs `work`, which creates, updates or adopts the object, as one of the run's writes. */
  private asWrite(
    request: Pick<WriteRequest, 'event' | 'desired' | 'object'>,
    work: (write: RunWrite) => Promise<Partial<Inspected> & ObjectRecord>,
  ): Promise<ObjectRecord> {
    const { options: { run, identity }, reporter, lifecycle: { signal } } = this;
    return run.write({ ...request, identity, signal, fail: (error) => reporter.fail(error) }, async (write) => {
      const record = await work(write);
      write.leaves(this.instanceOf(record), record.real);
      return record;
    });
  }

  /** After a failure it reports the error, and gives the record with `updateFailed`. */
  public async update(prior: ObjectRecord, { desired, writeOnly }: Change): Promise<ObjectRecord> {
    let before = prior;
    let report: JsonObject | undefined;
    let omitted: readonly Path[] = [];
    const removed = this.detector?.removedKeys(prior, desired) ?? [];
    const cleared = removed.filter((path) => this.options.driftRules?.declaredAt?.(path).isNullable);
    try {
      before = await this.withSettledId(prior);
      const request = { ...requestFor(before), desired, previous: before.applied, writeOnly, ...cleared.length > 0 && { cleared } };
      if (this.lifecycle.can('update')) {
        const prepared = await this.withKept(request, before);
        omitted = prepared.omitted;
        report = await this.lifecycle.change('update', prepared.request);
      }
    } catch (error) {
      this.reporter.fail(error);
      // The failure must be recorded, because a half-finished update may have changed enough for read to find no drift.
      return { ...this.withReportedId(before, error instanceof OperationError ? error.outputs : undefined), updateFailed: true };
    }
    const { outputs, clear = this.refuseClear() } = splitReport(report);
    const merge = (old: JsonObject): JsonObject => mergeOver(withoutPaths(old, clear), outputs);
    const unsent = omitted.filter((path) => holdsMask(valueAt(desired, path)))
      .map((path): Lesson => ({ path: forEveryItem(path), mark: 'unsent' }));
    const learned = learnedFrom([...lessonsOf(before.learned), ...unsent]);
    const carried = { pendingId: before.pendingId, wasImported: isForeign(before), ownsUnset: before.ownsUnset, learned };
    const updated = { ...newRecord(before.id, 'created', desired, merge(before.reported)), outputs: merge(before.outputs) };
    const record = this.withReportedId({ ...updated, ...carried }, outputs, before);
    return readBack(this, record, 'update', this.trustsWrites, { before, omitted });
  }

  /** Takes over an object of which state has only the ID, and updates it if it differs. */
  private async adopt(record: ObjectRecord, change: Change): Promise<ObjectRecord> {
    const found = await this.findAdopted(record, change.desired);
    return found.drift.length === 0 ? found : this.update({ ...found, applied: found.observed }, change);
  }

  /** `selector` is how `STATEFUL_USE_CURRENT_CODE` names the resource, and `desired` is the value that delete is given. */
  public async delete(prior: ObjectRecord, selector = '', desired = acceptedValue(prior)): Promise<void> {
    const { lifecycle, options: { run } } = this;
    if (!lifecycle.can('delete')) return;
    const record = await this.withSettledId(prior);
    const request = { signal: lifecycle.signal, selector, defers: this.options.defersDelete };
    const wasDeleted = await run.delete(this.instanceOf(record), request, () => this.runDelete(record, desired));
    if (!wasDeleted && !request.defers) this.reporter.warn(...skippedDeleteWarning(lifecycle.name, record.id));
  }

  protected async runDelete(record: ObjectRecord, desired: Json): Promise<void> {
    if (!await this.lifecycle.delete({ ...requestFor(record), desired }) && record.isUnconfirmed) throw notDeletedError(this.lifecycle);
  }

  /** Whether a create or an update needs no read to check it. */
  protected get trustsWrites(): boolean {
    return this.lifecycle.repliesWithObject;
  }

  protected async withKept(request: Request, record: ObjectRecord): Promise<Prepared> {
    const { detector, options: { settable } } = this;
    return settable && detector ? withKept(request, record, this.lifecycle, detector, settable) : { request, omitted: [] };
  }

  private withReportedId(record: ObjectRecord, report: JsonObject | undefined, before = record): ObjectRecord {
    const id = idIn(report);
    if (id === undefined || id === record.id) return record;
    // Without a read, the handler's word is all there is.
    if (this.lifecycle.facts.confirmsNewId || !this.lifecycle.can('read')) return { ...record, id };
    const reported = hasOwnId(before) ? { ...record.reported, id: before.reported.id ?? before.id } : record.reported;
    return { ...record, pendingId: id, reported };
  }

  private refuseClear(): string[] {
    const cause = `Update reported ${CLEAR_KEY}, but not as a list of paths, so no output was cleared.`;
    this.reporter.warn(`${this.lifecycle.name}: ${CLEAR_KEY} was ignored`, cause);
    return [];
  }
}
