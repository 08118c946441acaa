import { LocalState, StateStamp } from './local-state';
import { CreateRecord, Fingerprint, pruneStates, RecordFile } from './record-file';
import { cannotRecordError, destroyError } from './refusals';
import { findTerraformRun, TerraformRun } from './terraform-run';
import { DiagnosticError, messageOf } from '../../core/diagnostic';
import { exactId, shownId } from '../../core/escaped-id';
import { hashOf } from '../../core/json-write';
import { once } from '../../core/lazy';
import { orElse } from '../../core/or-else';
import { pause } from '../../process/abort';

/** A provider whose Terraform has been killed exits within 21 s. */
const OWNER_WAIT_MS = 25_000;
const OWNER_POLL_MS = 50;

/** State holds an ID in Unicode's composed form. */
export function digestOfId(id: string): string {
  return hashOf(id.normalize());
}

/**
 * The write-ahead log of creates for one Terraform state. A record is written before each create, and removed once its object is seen
 * in state. So a record that outlives its run may stand for an object that Terraform has lost. A disk error here stops only creates.
 */
export class CreateLog {
  private readonly findRun: () => TerraformRun | undefined;
  private isOpen = false;
  private run?: TerraformRun;
  private lineage?: string;
  /** The records that ended runs have left. */
  private readonly left = new Set<RecordFile>();
  private readonly leftById = new Map<string, RecordFile[]>();
  /** The records whose ID an instance in state has, perhaps for an object in another system. Unset if state cannot be read. */
  private sharingAnId?: Set<RecordFile>;
  private readonly handedOver: RecordFile[] = [];
  private hasPruned = false;
  private fault?: string;
  private hasCheckedDestroy = false;

  public constructor(findRun: () => TerraformRun | undefined = findTerraformRun) {
    this.findRun = once(findRun);
  }

  /** Compares the records with state. The plan must call it, since the apply may write state before its first create. */
  public open(): void {
    if (this.isOpen) return;
    this.isOpen = true;
    this.guarded(() => {
      const run = this.run = this.findRun();
      if (!run) return;
      const stamp = run.localState?.stamp();
      this.lineage = stamp?.lineage;
      const files = RecordFile.readAll(run.directory);
      const running = new Set([...new Set(files.map(({ owner }) => owner.terraform))].filter((name) => run.isRunning(name)));
      for (const file of files.filter(({ owner, record }) => !running.has(owner.terraform) && isOfState(record, stamp))) {
        this.left.add(file);
        const { idDigest, plannedBy } = file.record;
        if (plannedBy && plannedBy !== run.terraform && !run.appliesSavedPlan) this.add(file, { plannedBy: null });
        if (idDigest !== undefined) this.leftById.set(idDigest, [...this.leftById.get(idDigest) ?? [], file]);
      }
      if (run.localState && stamp && this.left.size > 0) this.compareWithLocalState(run.localState, stamp);
    });
  }

  public hasRecords(): boolean {
    this.open();
    return this.left.size > 0;
  }

  /** Removes the records of an object that is in state. Without a fingerprint, the type and the ID decide. */
  public sawInState(type: string, id: string, fingerprint?: () => Fingerprint | undefined): void {
    this.open();
    for (const file of this.leftById.get(digestOfId(id)) ?? []) {
      const { record } = file;
      if (record.type !== type || !this.left.has(file)) continue;
      // An equal ID is not enough: two systems may both count from 1, and two zones may each have an object with the same name.
      const seen = record.isIdGenerated ? undefined : fingerprint?.();
      if (!seen || (isLike(seen, record) && (record.closedAt || (this.isOfThisState(file) && isSame(seen, record))))) this.remove(file);
    }
    this.refuseDestroy();
  }

  /** Notes the records that a planned create may claim. Without `resource`, which is not known yet, that is any record of the type. */
  public sawPlannedCreate(type: string, resource: () => string | undefined): void {
    this.open();
    const files = this.unclosed().filter(({ record }) => record.type === type && !record.plannedBy);
    const digest = files.length > 0 ? resource() : undefined;
    for (const file of files.filter(({ record }) => digest === undefined || digest === record.resource)) {
      this.add(file, { plannedBy: this.run?.terraform });
    }
  }

  /** The records of this type that no planned create will claim. The resource of each may have been renamed or edited. */
  public strays(type: string): RecordFile[] {
    return this.unclosed().filter(({ record }) => record.type === type && !record.plannedBy);
  }

  /** Whether the record is known to have been written for the state of this run, and not for another behind the same backend block. */
  public isOfThisState({ record }: RecordFile): boolean {
    return this.run?.localState !== undefined || record.environment === this.run?.environment;
  }

  public sharesAddress(construct: string): boolean {
    return this.run?.sharesAddress?.(construct) === true;
  }

  /** Whether the provider could read state, and no instance there has the record's ID. */
  public isAbsentFromState(file: RecordFile): boolean {
    return this.sharingAnId?.has(file) === false;
  }

  /** Takes a record that an ended run has left for this resource. No other create gets it. */
  public async claim(wanted: Fingerprint, signal: AbortSignal): Promise<RecordFile | undefined> {
    this.open();
    const rank = ({ record }: RecordFile): number =>
      Number(Boolean(record.closedAt)) * 4 + Number(record.address !== wanted.address) * 2 + Number(record.idDigest === undefined);
    const own = [...this.left].filter(({ record }) => record.resource === wanted.resource);
    for (const file of own.sort((one, other) => rank(one) - rank(other))) {
      await this.waitForOwner(file, signal);
      if (this.left.delete(file) && this.guarded(() => file.claim(this.run as TerraformRun))) return file;
    }
    return undefined;
  }

  /**
   * A destroy deletes only what is in state, and so would silently leave what a killed run has created. Call this from validation:
   * with an empty state, Terraform makes no other call. It throws only once, so that one error lists all the records.
   */
  public refuseDestroy(): void {
    if (this.hasCheckedDestroy) return;
    this.hasCheckedDestroy = true;
    if (!this.guarded(this.findRun)?.isDestroy) return;
    this.open();
    // No refresh has yet shown whether a typed resource with the same ID has the record's object.
    const files = this.unclosed().filter((file) => file.record.family !== '' || !this.sharingAnId?.has(file));
    if (files.length > 0) throw destroyError(files);
  }

  /** It throws if records cannot be read or written. `name` is the resource's. */
  public write(fingerprint: Fingerprint, idempotencyKey: string, name: string): RecordFile | undefined {
    this.open();
    const { run, lineage } = this;
    if (run && !this.hasPruned) orElse(undefined, () => pruneStates(run));
    this.hasPruned = true;
    const record = { ...fingerprint, idempotencyKey, lineage, environment: run?.environment, time: Date.now() };
    const file = run && this.fault === undefined ? this.guarded(() => RecordFile.write(run, record)) : undefined;
    if (this.fault !== undefined) throw cannotRecordError(name, this.fault);
    return file;
  }

  /** Leaves a claimed record for a later run. */
  public release(file: RecordFile): void {
    this.guarded(() => file.release());
  }

  public add(file: RecordFile, facts: Partial<CreateRecord>): void {
    this.guarded(() => file.add(facts));
  }

  public remove(file: RecordFile): void {
    this.left.delete(file);
    this.guarded(() => file.remove());
  }

  /** Notes that Terraform is being given the object. */
  public handOver(file: RecordFile): void {
    this.handedOver.push(file);
  }

  /** For the provider's exit. If Terraform is still running, this is an orderly stop, so Terraform has received every object. */
  public close(): void {
    const { run, handedOver } = this;
    if (handedOver.length === 0 || !run?.isRunning(run.terraform)) return;
    const closedAt = run.localState?.stamp() ?? {};
    for (const file of handedOver.splice(0)) this.add(file, { closedAt });
  }

  /** The records whose objects Terraform may never have received. */
  private unclosed(): RecordFile[] {
    return [...this.left].filter(({ record }) => !record.closedAt);
  }

  private compareWithLocalState(localState: LocalState, now: StateStamp): void {
    const since = Math.min(...[...this.left].map(({ record }) => record.time));
    const instances = localState.instances();
    this.sharingAnId = instances && new Set();
    for (const { type, id, hash, time } of [...instances ?? [], ...localState.instancesInBackups(since)]) {
      // A built provider escapes some IDs in state.
      const spellings = new Set([id, shownId(exactId(id)) === id ? exactId(id) : id]);
      for (const file of [...spellings].flatMap((spelling) => this.leftById.get(digestOfId(spelling)) ?? [])) {
        const { record } = file;
        if (record.type !== type || time < record.time) continue;
        // Objects of the built-in types share a type name, whatever system they are in, and have the digest of their value in `hash`.
        // One that has just been imported has no `hash` yet. A typed resource has none, so `sawInState` compares one that is in state.
        const isItsObject = record.family === ''
          ? record.closedAt || !instances?.some((other) => other.type === type && other.id === id)
          : !hash || hash === (record.desired ?? record.value);
        if (record.isIdGenerated || isItsObject) this.remove(file);
        else this.sharingAnId?.add(file);
      }
    }
    for (const file of this.left) {
      const { closedAt } = file.record;
      // State has not been written since, so Terraform was killed after it had closed the provider.
      if (closedAt && now.file !== undefined && (now.serial ?? -1) <= (closedAt.serial ?? -1)) this.add(file, { closedAt: null });
    }
  }

  /** Waits for the provider that wrote a record to exit. It outlives a killed Terraform briefly, and its create may yet report an ID. */
  private async waitForOwner({ owner: { provider }, path }: RecordFile, signal: AbortSignal): Promise<void> {
    for (const deadline = Date.now() + OWNER_WAIT_MS; this.run?.isRunning(provider); await pause(OWNER_POLL_MS, signal)) {
      if (!signal.aborted && Date.now() < deadline) continue;
      throw new DiagnosticError(
        'An earlier create of this resource is still running',
        `Its Terraform has ended, but its provider, the process ${provider.split('-')[0]}, has not. Nothing was created. `
        + `Apply again once that process has ended. Its record is ${path}.`,
      );
    }
  }

  private guarded<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      this.fault ??= messageOf(error);
      return undefined;
    }
  }
}

function isLike(seen: Fingerprint, made: Fingerprint): boolean {
  return (seen.resource === made.resource || seen.family === made.family) && seen.fixed === made.fixed;
}

function isSame(seen: Fingerprint, made: Fingerprint): boolean {
  return seen.place === made.place && (made.desired === undefined || seen.desired === made.desired);
}

/**
 * Whether a record belongs to the current local state, whose file may have been removed or replaced since. The lineage, Terraform's
 * unique ID of a state, decides that. A state that has never been written has none, and is identified by its file.
 */
function isOfState({ lineage, closedAt }: CreateRecord, now: StateStamp | undefined): boolean {
  if (!now) return true;
  const known = lineage ?? closedAt?.lineage;
  return known === undefined ? !closedAt || closedAt.file === now.file : known === now.lineage;
}
