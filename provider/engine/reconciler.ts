import { cannotRepair, paragraph } from './advice';
import { describeDifferences, Difference, differences, outsideLists, restored, withDifferences } from './compare';
import { Creation, Creator } from './creator';
import { DriftDetector, DriftRules, Write } from './drift';
import { fixesForDrift } from './drift-advice';
import { acceptedValue, withHeld, withOffered } from './held';
import { erased, unchangedBy } from './ignored-update';
import { Prepared, withKept } from './kept';
import { idIn } from './kinds';
import { forEveryItem, keptAt, learnedFrom, Lesson, lessonsOf } from './learned';
import { Lifecycle, OperationError } from './lifecycle';
import { CLEAR_KEY, overlay, splitReport, withoutPaths } from './outputs';
import { skippedDeleteWarning } from './ownership/errors';
import { Identity } from './ownership/likeness';
import { Instance, Run, Write as RunWrite, WriteRequest } from './ownership/run';
import { hasOwnId, newRecord, ObjectRecord } from './record';
import { isNoObject } from './takeover';
import { keepsUnset } from './unset';
import { notDeletedError, notFoundError, notFoundWithNewCodeError, otherObjectError, secondObjectError, untilSettled } from './write-check';
import { DiagnosticError } from '../core/diagnostic';
import { equalJson, Json, JsonObject, Path } from '../core/json';
import { holdsMask } from '../core/mask';
import { valueAt } from '../core/paths';
import { GONE, Request } from '../handlers/handler';
import { REDACTED } from '../process/redactor';
import { terraformCommand } from '../process/terraform-process';

/** Receives an operation's warnings. `fail` reports an error without throwing it, so that the operation can still return a record. */
export interface Reporter {
  warn(summary: string, detail: string): void;
  fail(error: unknown): void;
}

export interface ReconcilerOptions {
  readonly run: Run;
  readonly identity: Identity;
  /** For a type without `driftRules`: where the real value differs from the applied one. Default: `differences`. */
  compare?(applied: Json, real: Json): Difference[];
  /** The part of a real value that may be sent to update. With it, an update keeps the values that `kept.ts` describes. */
  settable?(real: Json): Json;
  /** For a type that declares its outputs. */
  isOutput?(key: string): boolean;
  /** With these, a difference that is only a rewrite by the server is not drift. */
  readonly driftRules?: DriftRules;
  /** The handler checks a new ID itself before update reports it. A read of the old ID could not tell, because it may be redirected. */
  readonly confirmsNewId?: boolean;
  /** Create and update are not followed by a read, because they return the whole object. */
  readonly skipsReadBack?: boolean;
  /**
   * Delete gets the observed value instead of the applied one. A built provider needs this: it plans nothing for an edit that the real
   * object already has, so its `applied` may be out of date.
   */
  readonly deletesObserved?: boolean;
}

export interface Change {
  readonly desired: Json;
  /** Secret keys of `desired` that state does not hold. */
  readonly writeOnly?: JsonObject;
  /** `desired` without the schema's defaults. An adopted object is updated to this value, since defaults apply only to new objects. */
  readonly withoutDefaults?: Json;
}

/** A record, with the differences that read has just found. */
export interface Inspected extends ObjectRecord {
  readonly drift: readonly Difference[];
  /** What read gave, if there is a read. */
  readonly real?: Json;
  /** The same, but with its lists in read's own order for a typed resource too. */
  readonly unarranged?: Json;
}

/** The read that state holds for an object, and how `STATEFUL_USE_CURRENT_CODE` names the resource. */
export interface StoredRead {
  readonly selector: string;
  read(): Promise<Json | typeof GONE | undefined>;
}

/** The update that a read follows. */
interface Update {
  readonly before: ObjectRecord;
  /** The keys that it was not given, because their real values are hidden. */
  readonly omitted: readonly Path[];
}

/** Carries out the engine's decisions. Each method runs the object's handler, and returns the object's new record. */
export class Reconciler {
  public readonly detector?: DriftDetector;

  public constructor(
    public readonly lifecycle: Lifecycle,
    public readonly options: ReconcilerOptions,
    private readonly reporter: Reporter,
  ) {
    this.detector = options.driftRules && new DriftDetector(options.driftRules, lifecycle);
  }

  /** After a failure that left an object behind, it reports the error and gives the record, which Terraform then taints. */
  public async create(creation: Creation): Promise<ObjectRecord> {
    return this.asWrite({ event: 'create', desired: creation.desired }, async (write) => {
      const made = await new Creator(this, this.reporter, creation, write).run();
      return made.failed || made.wasFound ? made.record : this.readBack(made.record, 'create');
    });
  }

  /** Runs `work`, which creates, updates or adopts the object, as one of the run's writes. */
  public asWrite(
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

  public instanceOf(object: ObjectRecord): Instance {
    const { lifecycle, options: { identity } } = this;
    const read: Instance['read'] = async (id) => (lifecycle.can('read') ? lifecycle.read({ ...requestFor(object), id }) : undefined);
    return { name: lifecycle.name, identity: { ...identity, canRead: identity.canRead && lifecycle.can('read') }, object, read };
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
    const merge = (old: JsonObject): JsonObject => overlay(withoutPaths(old, clear), outputs);
    const unsent = omitted.filter((path) => holdsMask(valueAt(desired, path)))
      .map((path): Lesson => ({ path: forEveryItem(path), mark: 'unsent' }));
    const learned = learnedFrom([...lessonsOf(before.learned), ...unsent]);
    const carried = { pendingId: before.pendingId, wasImported: keepsUnset(before), learned };
    const updated = { ...newRecord(before.id, 'created', desired, merge(before.reported)), outputs: merge(before.outputs) };
    return this.readBack(this.withReportedId({ ...updated, ...carried }, outputs, before), 'update', { before, omitted });
  }

  /** For new code or options. They are recorded only if read finds the object with them, and not another one than `stored` reads. */
  public async confirmStillThere(record: ObjectRecord, desired: Json, stored: StoredRead): Promise<void> {
    const found = await this.read(record);
    if (found === GONE) throw notFoundWithNewCodeError(this.lifecycle);
    const { real, drift } = found;
    const isEmpty = real !== undefined && isNoObject(real, record.applied);
    if (real === undefined || record.isUnconfirmed) return;
    if (!isEmpty && (drift.length === 0 || (await this.driftOf(desired, real)).length === 0)) return;
    // A read that fails is no evidence, and the new code may be its repair.
    const old = await stored.read().catch(() => undefined);
    if (old === undefined || old === GONE || isNoObject(old, record.applied)) return;
    if (isEmpty) throw notFoundWithNewCodeError(this.lifecycle);
    const isOther = drift.some(({ path }) => !equalJson(valueAt(old, path), valueAt(found.unarranged ?? real, path)));
    if (isOther) throw otherObjectError(this.lifecycle, stored.selector);
  }

  /** Where a real value differs from a desired one, before anything has been learned. */
  public async driftOf(desired: Json, real: Json): Promise<readonly Difference[]> {
    const { compare = differences } = this.options;
    return (await this.detector?.inspect(newRecord('', 'created', desired), real))?.drift ?? compare(desired, real);
  }

  /** Takes over an object of which state has only the ID, and updates it if it differs. */
  public async adopt(record: ObjectRecord, change: Change): Promise<ObjectRecord> {
    const found = await this.findAdopted(record, change.desired);
    return found.drift.length === 0 ? found : this.update({ ...found, applied: found.observed }, change);
  }

  /** Like `find`, but an object that was moved from a `null_resource` needs no read. */
  public async findAdopted({ id, pendingId, wasMoved }: ObjectRecord, desired: Json): Promise<Inspected> {
    if (wasMoved && !this.lifecycle.can('read')) return { ...newRecord(id, 'created', desired), drift: [] };
    return this.find(id, desired, pendingId);
  }

  /** Reads the object and compares it with `applied`. `after` names the event that has just run; rewrites are learned only then. */
  public async read(record: ObjectRecord, after?: Write): Promise<Inspected | typeof GONE> {
    if (!this.lifecycle.can('read')) return { ...record, drift: [] };
    this.refuseDamagedId(record);
    const { pendingId, applied } = record;
    let { id } = record;
    let real = await this.lifecycle.read({ ...requestFor(record), ...after === 'create' && { isNew: true } });
    if (pendingId !== undefined) {
      const moved = await this.lifecycle.read({ ...requestFor(record), id: pendingId });
      // Where the provider chose the ID, read may find the one object under any ID.
      const isSecond = (old: Json | typeof GONE): boolean =>
        old !== GONE && moved !== GONE && (idIn(record.reported) === record.id || !equalJson(old, moved));
      const readOld = (): Promise<Json | typeof GONE> => this.lifecycle.read(requestFor(record));
      if (isSecond(real) && after) real = await untilSettled(this.lifecycle, readOld, (old) => !isSecond(old));
      if (isSecond(real)) throw secondObjectError(this.lifecycle, id, pendingId);
      if (real === GONE) [id, real] = [pendingId, moved];
    }
    if (real === GONE) return GONE;
    const { compare = differences } = this.options;
    const finding = await this.detector?.inspect(record, real, after) ?? { drift: compare(applied, real), real };
    const { drift } = finding;
    if ((after === 'create' || record.isUnconfirmed) && drift.length > 0 && isNoObject(real, applied)) return GONE;
    const observed = drift.length > 0 ? withDifferences(applied, drift) : applied;
    const reported = id === record.id || idIn(record.reported) === id ? record.reported : { ...record.reported, id };
    const outputs = overlay(reported, finding.real);
    return { ...record, ...finding, unarranged: real, id, reported, pendingId: undefined, isUnconfirmed: undefined, observed, outputs };
  }

  /** Like `read`, but drift that no apply could repair becomes a warning and is left out of the record, so that it plans nothing. */
  public async refresh(record: ObjectRecord): Promise<ObjectRecord | typeof GONE> {
    const { lifecycle, reporter } = this;
    const found = await this.read(this.detector ? withHeld(record) : record);
    if (found === GONE) {
      if (lifecycle.can('create')) return GONE;
      reporter.warn(`${lifecycle.name} is gone`, cannotRepair(lifecycle.advice, 'create'));
      return { ...record, observed: record.applied };
    }
    if (!lifecycle.can('read')) return { ...found, observed: found.applied };
    if (found.drift.length === 0) return found;
    if (lifecycle.can('update')) {
      const drifted = this.withRepairableDrift(found);
      return this.detector && !terraformCommand().isRefreshOnly ? withOffered(drifted) : drifted;
    }
    const detail = [this.describe(found.drift), cannotRepair(lifecycle.advice, 'update'), this.detector && this.fixesFor(found)];
    reporter.warn(`${lifecycle.name} has drifted`, detail.filter(Boolean).join('\n\n'));
    return { ...found, observed: found.applied };
  }

  /** Reads an object that we did not create. `pendingId` is what a failed update of it has reported. */
  public async find(id: string, desired: Json, pendingId?: string): Promise<Inspected> {
    const summary = `${this.lifecycle.name}: cannot import "${id}"`;
    if (!this.lifecycle.can('read')) {
      const { advice } = this.lifecycle;
      const cause = `Import has to read the object, and it has no ${advice.nameOf('read')}.`;
      throw new DiagnosticError(summary, paragraph(cause, advice.howToAdd('read')));
    }
    const found = await this.read({ ...newRecord(id, 'created', desired), pendingId, wasImported: true });
    if (found !== GONE && (found.drift.length === 0 || this.lifecycle.can('update'))) return found;
    if (found !== GONE) {
      throw new DiagnosticError(summary, `${this.describe(found.drift)}\n\nIt has no ${this.lifecycle.advice.nameOf('update')}, so these `
        + 'differences would stay. Write the values that the object has, and apply. An edit after that replaces the object.');
    }
    throw new DiagnosticError(summary, `Read says that there is no object with the ID "${id}". Check the ID. `
      + 'After `terraform import`, undo that with `terraform state rm`.');
  }

  /** `selector` is how `STATEFUL_USE_CURRENT_CODE` names the resource. */
  public async delete(prior: ObjectRecord, selector = ''): Promise<void> {
    const { lifecycle, options: { run, deletesObserved } } = this;
    if (!lifecycle.can('delete')) return;
    const record = await this.withSettledId(prior);
    // Read need not give every key.
    const desired = deletesObserved ? overlay(record.applied as JsonObject, record.observed) : acceptedValue(record);
    const wasDeleted = await run.delete(this.instanceOf(record), { signal: lifecycle.signal, selector }, async () => {
      if (!await lifecycle.delete({ ...requestFor(record), desired }) && record.isUnconfirmed) throw notDeletedError(lifecycle);
    });
    if (!wasDeleted) this.reporter.warn(...skippedDeleteWarning(lifecycle.name, record.id));
  }

  public describe(drift: readonly Difference[]): string {
    return describeDifferences(drift, this.lifecycle.sensitivity);
  }

  private async withKept(request: Request, record: ObjectRecord): Promise<Prepared> {
    const { detector, options: { settable } } = this;
    return settable && detector ? withKept(request, record, this.lifecycle, detector, settable) : { request, omitted: [] };
  }

  /** Settles which ID a command must be given, by a read, if an earlier update has left a `pendingId`. */
  private async withSettledId(record: ObjectRecord): Promise<ObjectRecord> {
    this.refuseDamagedId(record);
    const found = record.pendingId === undefined ? GONE : await this.read(record);
    return found === GONE ? record : { ...record, id: found.id, pendingId: undefined };
  }

  private withReportedId(record: ObjectRecord, report: JsonObject | undefined, before = record): ObjectRecord {
    const id = idIn(report);
    if (id === undefined || id === record.id) return record;
    // Without a read, the handler's word is all there is.
    if (this.options.confirmsNewId || !this.lifecycle.can('read')) return { ...record, id };
    const reported = hasOwnId(before) ? { ...record.reported, id: before.reported.id ?? before.id } : record.reported;
    return { ...record, pendingId: id, reported };
  }

  /** Turns the differences that update cannot repair into a warning. Otherwise every plan would show the same update. */
  private withRepairableDrift(found: Inspected): ObjectRecord {
    const { drift, applied, learned } = found;
    const unrepairable = new Set(drift.filter((difference) => this.detector?.isRepairable(difference.path, learned) === false));
    if (unrepairable.size === 0) return found;
    this.reporter.warn(`${this.lifecycle.name} has drifted`, `${this.describe([...unrepairable])}\n\nUpdate does not change that, `
    + `so the plan does not repair it.\n\n${this.fixesFor({ ...found, drift: [...unrepairable] })}`);
    return { ...found, observed: withDifferences(applied, drift.filter((difference) => !unrepairable.has(difference))) };
  }

  private fixesFor({ drift, applied, unarranged: real = null }: Inspected, isUnchanged = false): string {
    if (!this.detector) return 'Write desired as read gives it. To stop comparing some keys, list them in ignoreDrift.';
    return fixesForDrift(drift, { applied, real, isUnchanged }, this.detector);
  }

  private async unchangedBy({ before }: Update, { applied, unarranged: real, drift }: Inspected): Promise<readonly Difference[]> {
    if (real === undefined || !this.lifecycle.can('update') || this.options.skipsReadBack) return [];
    if (this.detector) return unchangedBy(before, applied, real, this.detector);
    return drift.filter(({ path, real: value }) => equalJson(valueAt(before.observed, path), value));
  }

  /** If read shows that the update has failed, reports that, and gives a record that has only the parts which the update did apply. */
  private failedUpdate({ before, omitted }: Update, found: Inspected, unchanged: readonly Difference[]): ObjectRecord | undefined {
    const { name, advice } = this.lifecycle;
    const lost = found.real === undefined ? [] : erased(omitted, found.real);
    if (unchanged.length + lost.length === 0) return undefined;
    if (lost.length > 0) {
      this.reporter.fail(new DiagnosticError(`${name}: update has erased ${lost.join(', ')}`, 'Read gave it only masked or with a secret '
      + 'in it, so update was not given it, and now read does not give it at all. Set its real value in the configuration.'));
    }
    if (unchanged.length > 0) {
      const fixes = this.fixesFor({ ...found, drift: unchanged }, true);
      this.reporter.fail(new DiagnosticError(`${name}: update had no effect`, advice.applicable(`${this.describe(unchanged)}\n\nUpdate `
        + `reported success, but read still gives the previous value. The change stays in the plan.\n\n${fixes}`)));
    }
    const roots = unchanged.map(({ path }) => outsideLists(path));
    const applied = restored(found.applied, before.applied, roots);
    return { ...found, applied, observed: applied, learned: keptAt(roots, before.learned, found.learned), updateFailed: true };
  }

  /** The read after a create or update. If it fails, the error is reported, and the record is still given so that state keeps the ID. */
  private async readBack(record: ObjectRecord, event: Write, update?: Update): Promise<ObjectRecord> {
    const { lifecycle } = this;
    if (this.options.skipsReadBack && record.pendingId === undefined) return record;
    try {
      const read = async (): Promise<{ found: Inspected | typeof GONE; unchanged: readonly Difference[] }> => {
        const result = await this.read(record, lifecycle.can(event) ? event : undefined);
        return { found: result, unchanged: update && result !== GONE ? await this.unchangedBy(update, result) : [] };
      };
      const { found, unchanged } = await untilSettled(lifecycle, read, (result) => result.found !== GONE && result.unchanged.length === 0);
      if (found === GONE) throw notFoundError(lifecycle, `after ${event}`, idIn(record.reported));
      const failed = update && this.failedUpdate(update, found, unchanged);
      if (failed) return failed;
      if (found.drift.length > 0 && !this.options.skipsReadBack) {
        this.warn(`the object still differs after ${event}`, `${this.describe(found.drift)}\n\nThe change is recorded, and the next plan `
        + `reports it as drift.\n\n${this.fixesFor(found)}`);
      }
      return { ...found, observed: record.applied };
    } catch (error) {
      this.reporter.fail(error);
      return { ...record, isUnconfirmed: true };
    }
  }

  private refuseDamagedId({ id, idIsDamaged }: ObjectRecord): void {
    if (!idIsDamaged) return;
    throw new DiagnosticError(
      `${this.lifecycle.name}: its ID in state is damaged`,
      `An earlier release replaced a part of the ID with ${REDACTED}, so "${id}" does not name the real object. Nothing was run. `
      + 'Remove the resource from state with `terraform state rm`, then import it under its real ID.',
    );
  }

  private refuseClear(): string[] {
    this.warn(`${CLEAR_KEY} was ignored`, `Update reported ${CLEAR_KEY}, but not as a list of paths, so no output was cleared.`);
    return [];
  }

  private warn(summary: string, detail: string): void {
    this.reporter.warn(`${this.lifecycle.name}: ${summary}`, this.lifecycle.advice.applicable(detail));
  }
}

function requestFor({ id, applied, outputs }: ObjectRecord): Request {
  return { id, desired: applied, outputs };
}
