import { randomUUID } from 'node:crypto';
import { OperationError } from './attempts';
import { Change, Outcome, Updater } from './change';
import { overlap } from './drift/compare';
import { Inspected, Inspector } from './inspector';
import { idIn } from './kinds';
import { Lifecycle } from './lifecycle';
import { splitReport } from './outputs';
import { Write } from './ownership/run';
import { newRecord } from './record';
import { isNoObject, needsReadError, notAdoptedError, otherKeys, takeoverError, unchangeableError } from './takeover';
import { Adoption } from './recovery/adoption';
import { PendingCreate } from './recovery/pending-create';
import { fix } from '../core/diagnostic';
import { JsonObject } from '../core/json';
import { selectPaths } from '../core/paths';
import { GONE } from '../handlers/handler';

export interface Creation extends Change {
  /** For a map or string, whose ID is chosen before its create. */
  readonly id?: string;
  /** Read has just said gone, so whatever a failed create leaves behind is ours. */
  readonly wasGone?: boolean;
  /** Keeps the log entry that lets the next apply find the object after a kill. Without it, none is kept. */
  readonly pending?: PendingCreate;
  readonly adoptsExisting?: boolean;
  readonly replaceOn?: readonly string[];
  /** For a type with `x-key` properties and a list: the ID of the object that has the keys of `desired`. */
  findByKey?(): Promise<string | undefined>;
}

/** Gives a resource its object: the one that a killed run has made, one that exists already, or a new one. */
export class Creator {
  private readonly lifecycle: Lifecycle;

  public constructor(
    private readonly inspector: Inspector,
    private readonly update: Updater,
    private readonly creation: Creation,
    private readonly write: Write,
  ) {
    this.lifecycle = inspector.lifecycle;
  }

  public async run(): Promise<Outcome> {
    const { pending, adoptsExisting, desired, withoutDefaults = desired } = this.creation;
    const adopt = (): Promise<Outcome | undefined> =>
      new Creator(this.inspector, this.update, { ...this.creation, desired: withoutDefaults }, this.write).adoptExisting();
    const recovered = pending && this.lifecycle.can('create')
      ? await new Adoption(this.inspector, this.update, this.creation).recover(pending)
      : undefined;
    const outcome = recovered ?? (adoptsExisting ? await adopt() : undefined) ?? await this.create();
    pending?.noteId(outcome.record.id, this.lifecycle.holdsSecret(outcome.record.id));
    pending?.handOver({ hasSucceeded: !outcome.failed, isIdGenerated: !outcome.reportedId });
    return outcome;
  }

  private async create(): Promise<Outcome> {
    const { lifecycle, creation: { id, desired, writeOnly, wasGone, pending } } = this;
    const generatedId = id ?? randomUUID();
    let tookOver = false;
    const made = (report: JsonObject | undefined, failed: boolean): Outcome => {
      const object = newRecord(id ?? idIn(report) ?? generatedId, 'created', desired, splitReport(report).outputs);
      return { record: { ...object, tookOver }, reportedId: idIn(report) !== undefined, failed };
    };
    if (!lifecycle.can('create')) return made(undefined, false);
    tookOver = !this.creation.adoptsExisting && await this.findsObject(generatedId);
    const idempotencyKey = pending?.idempotencyKey ?? randomUUID();
    const isRepeated = pending?.path !== undefined;
    // An object that has to become ready is no longer what its create has answered.
    const findings = lifecycle.can('ready') ? undefined : this.write.findings;
    try {
      return made(await lifecycle.change('create', { id, desired, writeOnly, idempotencyKey, progress: pending, findings }), false);
    } catch (error) {
      if (error instanceof OperationError && (wasGone || error.done || idIn(error.outputs) !== undefined)) {
        this.inspector.reporter.fail(error);
        return made(error.outputs, true);
      }
      // The user sees this failure, so the entry can go. If create refused an existing object, the next apply must not adopt that.
      if (!lifecycle.signal.aborted && !isRepeated) pending?.forget();
      throw error;
    }
  }

  /**
   * Looks for an object before create, where that is needed, and says whether it has found one that another instance may stand for. It
   * throws if create would overwrite one that has another value.
   */
  private async findsObject(id: string): Promise<boolean> {
    const { lifecycle, inspector, write, creation: { desired } } = this;
    const { mayOverwrite } = lifecycle;
    if (!mayOverwrite && !(lifecycle.can('read') && write.hasDouble())) return false;
    const real = await lifecycle.read({ id, desired }, true).catch((error: unknown) => (mayOverwrite ? Promise.reject(error) : undefined));
    if (real === undefined) return false;
    write.saw(isNoObject(real, desired) ? GONE : real);
    if (real === GONE || isNoObject(real, desired)) return false;
    const drift = mayOverwrite ? await inspector.driftOf(desired, real) : [];
    if (drift.length > 0) throw takeoverError(lifecycle, drift);
    if (write.mayBeInState()) return true;
    const others = mayOverwrite ? otherKeys(real, desired, inspector.options.isOutput) : [];
    if (others.length > 0) throw takeoverError(lifecycle, others);
    return false;
  }

  private async adoptExisting(): Promise<Outcome | undefined> {
    const { lifecycle, creation: { desired, writeOnly = {}, replaceOn = [] } } = this;
    const existing = await this.findExisting();
    if (!existing) {
      this.write.saw(GONE);
      return undefined;
    }
    const { reportedId } = existing;
    const found = { ...existing.found, wasImported: true };
    this.write.adopt(this.inspector.instanceOf(found), found.real ?? null);
    const tookOver = this.write.mayBeInState();
    const id = reportedId ? found.id : undefined;
    const fixed = replaceOn.flatMap((text) => selectPaths(desired, text));
    const unchangeable = found.drift.filter(({ path }) => !lifecycle.can('update') || fixed.some((other) => overlap(path, other)));
    if (unchangeable.length > 0) throw unchangeableError(lifecycle, unchangeable, id);
    const needsUpdate = lifecycle.can('update') && (found.drift.length > 0 || Object.keys(writeOnly).length > 0);
    const adopted = needsUpdate
      ? await this.update({ ...found, applied: found.observed }, this.creation)
      : await this.inspector.whenReady(found);
    // The object must stay out of state. There it would be tainted, and the next apply would delete it.
    if (adopted.updateFailed || adopted.isUnconfirmed) {
      throw notAdoptedError(lifecycle, 'Its update has failed, so it is not in state. Fix the cause, then apply again.', id);
    }
    return { record: { ...adopted, tookOver }, reportedId, wasFound: true, failed: false };
  }

  private async findExisting(): Promise<{ found: Inspected; reportedId: boolean } | undefined> {
    const { lifecycle, creation: { desired, findByKey } } = this;
    if (!lifecycle.can('read')) throw needsReadError(lifecycle);
    const real = findByKey ? undefined : await lifecycle.read({ desired }, true);
    const id = findByKey ? await findByKey() : idIn(real === GONE ? undefined : real as JsonObject);
    if (real === undefined ? id === undefined : isNoObject(real, desired)) return undefined;
    const found = await this.inspector.readNew(id ?? randomUUID(), id !== undefined, desired);
    if (found) return { found, reportedId: id !== undefined };
    throw notAdoptedError(lifecycle, [
      `It was found without an ID, but with ${id === undefined ? 'an ID of the provider\'s choice' : `the ID "${id}"`}, read says gone.`,
      fix('definition', 'Have read give its ID as id.'),
    ]);
  }
}
