import { LocalState, StateStamp, StateVersion, StoredInstance } from './local-state';
import { LogEntry, CreateDigests, pruneStates, EntryFile } from './entry-file';
import { cannotRecordError, destroyError, lostStateError } from './refusals';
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
 * The write-ahead log of creates for one Terraform state. An entry is written before each create, and removed once its object is seen
 * in state. So an entry that outlives its run may stand for an object that Terraform has lost. A disk error here stops only creates.
 */
export class CreateLog {
  private readonly findRun: () => TerraformRun | undefined;
  private isOpen = false;
  private run?: TerraformRun;
  private lineage?: string;
  /** The state file is empty, though it had content when an entry was written. */
  private isStateLost = false;
  /** The entries that ended runs have left. */
  private readonly left = new Set<EntryFile>();
  private readonly leftById = new Map<string, EntryFile[]>();
  /** The entries whose ID an instance in state has, perhaps for an object in another system. Unset if state cannot be read. */
  private sharingAnId?: Set<EntryFile>;
  private readonly handedOver: EntryFile[] = [];
  private hasPruned = false;
  private fault?: string;
  private hasCheckedDestroy = false;

  /** `idIn` gives the ID that a resource's private state holds in place of its `id` attribute. */
  public constructor(
    findRun: () => TerraformRun | undefined = findTerraformRun,
    private readonly idIn: (privateState: string) => string | undefined = () => undefined,
  ) {
    this.findRun = once(findRun);
  }

  /** Compares the entries with state. The plan must call it, since the apply may write state before its first create. */
  public open(): void {
    if (this.isOpen) return;
    this.isOpen = true;
    this.guarded(() => {
      const run = this.run = this.findRun();
      if (!run) return;
      const files = EntryFile.readAll(run.directory);
      const running = new Set([...new Set(files.map(({ owner }) => owner.terraform))].filter((name) => run.isRunning(name)));
      const ended = files.filter(({ owner }) => !running.has(owner.terraform));
      const wasWritten = (now: StateStamp): boolean => ended.some(({ entry }) => showsWrittenState(entry, now));
      const version = ended.length > 0 ? run.localState?.read(wasWritten) : undefined;
      const stamp = version?.stamp ?? run.localState?.stamp();
      const lineage = this.lineage = stamp?.lineage;
      this.isStateLost = stamp !== undefined && lineage === undefined && wasWritten(stamp);
      for (const file of ended.filter(({ entry }) => isOfState(entry, stamp))) {
        this.left.add(file);
        const { idDigest, plannedBy } = file.entry;
        if (plannedBy && plannedBy !== run.terraform && !run.appliesSavedPlan) this.add(file, { plannedBy: null });
        if (idDigest !== undefined) this.leftById.set(idDigest, [...this.leftById.get(idDigest) ?? [], file]);
      }
      if (run.localState && version && this.left.size > 0) this.compareWithLocalState(run.localState, version);
      // This tells the apply that the state has been written.
      for (const file of this.left) if (lineage !== undefined && file.entry.lineage === undefined) this.add(file, { lineage });
    });
  }

  public hasEntries(): boolean {
    this.open();
    return this.left.size > 0;
  }

  /** Removes the entries of an object that is in state. Without digests, the type and the ID decide. */
  public sawInState(type: string, id: string, digests?: () => CreateDigests | undefined): void {
    this.open();
    for (const file of this.leftById.get(digestOfId(id)) ?? []) {
      const { entry } = file;
      if (entry.type !== type || !this.left.has(file)) continue;
      // An equal ID is not enough: two systems may both count from 1, and two zones may each have an object with the same name.
      const seen = entry.isIdGenerated ? undefined : digests?.();
      if (!seen || (isLike(seen, entry) && (entry.closedAt || (this.isOfThisState(file) && isSame(seen, entry))))) this.remove(file);
    }
    this.refuseDestroy();
  }

  /** Notes the entries that a planned create may claim. Without `resource`, which is not known yet, that is any entry of the type. */
  public sawPlannedCreate(type: string, resource: () => string | undefined): void {
    this.refuseLostState();
    const files = this.unclosed().filter(({ entry }) => entry.type === type && !entry.plannedBy);
    const digest = files.length > 0 ? resource() : undefined;
    for (const file of files.filter(({ entry }) => digest === undefined || digest === entry.resource)) {
      this.add(file, { plannedBy: this.run?.terraform });
    }
  }

  /** The entries of this type that no planned create will claim. The resource of each may have been renamed or edited. */
  public strays(type: string): EntryFile[] {
    return this.unclosed().filter(({ entry }) => entry.type === type && !entry.plannedBy);
  }

  /** Whether the entry is known to have been written for the state of this run, and not for another behind the same backend block. */
  public isOfThisState({ entry }: EntryFile): boolean {
    return this.run?.localState !== undefined || entry.environment === this.run?.environment;
  }

  public sharesAddress(construct: string): boolean {
    return this.run?.sharesAddress?.(construct) === true;
  }

  /** Whether the provider could read state, and no instance there has the entry's ID. */
  public isAbsentFromState(file: EntryFile): boolean {
    return this.sharingAnId?.has(file) === false;
  }

  /** Takes an entry that an ended run has left for this resource. No other create gets it. */
  public async claim(wanted: CreateDigests, signal: AbortSignal): Promise<EntryFile | undefined> {
    this.open();
    const rank = ({ entry }: EntryFile): number =>
      Number(Boolean(entry.closedAt)) * 4 + Number(entry.address !== wanted.address) * 2 + Number(entry.idDigest === undefined);
    const own = [...this.left].filter(({ entry }) => entry.resource === wanted.resource);
    for (const file of own.sort((one, other) => rank(one) - rank(other))) {
      await this.waitForOwner(file, signal);
      if (this.left.delete(file) && this.guarded(() => file.claim(this.run as TerraformRun))) return file;
    }
    return undefined;
  }

  /**
   * A destroy deletes only what is in state, and so would silently leave what a killed run has created. Call this from validation:
   * with an empty state, Terraform makes no other call. It throws only once, so that one error lists all the entries.
   */
  public refuseDestroy(): void {
    if (this.hasCheckedDestroy) return;
    this.hasCheckedDestroy = true;
    if (!this.guarded(this.findRun)?.isDestroy) return;
    this.refuseLostState();
    // No refresh has yet shown whether a typed resource with the same ID has the entry's object.
    const files = this.unclosed().filter((file) => file.entry.family !== '' || !this.sharingAnId?.has(file));
    if (files.length > 0) throw destroyError(files);
  }

  /** It throws if entries cannot be read or written. `name` is the resource's. */
  public write(digests: CreateDigests, idempotencyKey: string, name: string): EntryFile | undefined {
    this.open();
    const { run, lineage } = this;
    if (run && !this.hasPruned) orElse(undefined, () => pruneStates(run));
    this.hasPruned = true;
    const entry = { ...digests, idempotencyKey, lineage, environment: run?.environment, time: Date.now() };
    const file = run && this.fault === undefined ? this.guarded(() => EntryFile.write(run, entry)) : undefined;
    if (this.fault !== undefined) throw cannotRecordError(name, this.fault);
    return file;
  }

  /** Leaves a claimed entry for a later run. */
  public release(file: EntryFile): void {
    this.guarded(() => file.release());
  }

  public add(file: EntryFile, facts: Partial<LogEntry>): void {
    this.guarded(() => file.add(facts));
  }

  public remove(file: EntryFile): void {
    this.left.delete(file);
    this.guarded(() => file.remove());
  }

  /** Notes that Terraform is being given the object. */
  public handOver(file: EntryFile): void {
    this.handedOver.push(file);
  }

  /** For the provider's exit. If Terraform is still running, this is an orderly stop, so Terraform has received every object. */
  public close(): void {
    const { run, handedOver } = this;
    if (handedOver.length === 0 || !run?.isRunning(run.terraform)) return;
    const closedAt = run.localState?.stamp() ?? {};
    for (const file of handedOver.splice(0)) this.add(file, { closedAt });
  }

  private refuseLostState(): void {
    this.open();
    if (this.isStateLost) throw lostStateError((this.run as TerraformRun).directory);
  }

  /** The entries whose objects Terraform may never have received. */
  private unclosed(): EntryFile[] {
    return [...this.left].filter(({ entry }) => !entry.closedAt);
  }

  private compareWithLocalState(localState: LocalState, { stamp: now, instances: readable }: StateVersion): void {
    const since = Math.min(...[...this.left].map(({ entry }) => entry.time));
    const types = new Set([...this.left].map(({ entry }) => entry.type));
    const withIds = (stored: StoredInstance[]): StoredInstance[] => stored.filter(({ type }) => types.has(type)).map((instance) =>
      ({ ...instance, id: this.idIn(Buffer.from(instance.privateState ?? '', 'base64').toString()) ?? instance.id }));
    const instances = readable && withIds(readable);
    this.sharingAnId = instances && new Set();
    for (const { type, id, hash, time } of [...instances ?? [], ...withIds(localState.instancesInBackups(since))]) {
      // A built provider escapes some IDs in state.
      const spellings = new Set([id, shownId(exactId(id)) === id ? exactId(id) : id]);
      for (const file of [...spellings].flatMap((spelling) => this.leftById.get(digestOfId(spelling)) ?? [])) {
        const { entry } = file;
        if (entry.type !== type || time < entry.time) continue;
        // Objects of the built-in types share a type name, whatever system they are in, and have the digest of their value in `hash`.
        // One that has just been imported has no `hash` yet. A typed resource has none, so `sawInState` compares one that is in state.
        const isItsObject = entry.family === ''
          ? entry.closedAt || !instances?.some((other) => other.type === type && other.id === id)
          : !hash || hash === (entry.desired ?? entry.value);
        if (entry.isIdGenerated || isItsObject) this.remove(file);
        else this.sharingAnId?.add(file);
      }
    }
    for (const file of this.left) {
      const { closedAt } = file.entry;
      // State has not been written since, so Terraform was killed after it had closed the provider.
      if (closedAt && now.file !== undefined && (now.serial ?? -1) <= (closedAt.serial ?? -1)) this.add(file, { closedAt: null });
    }
  }

  /** Waits for the provider that wrote an entry to exit. It outlives a killed Terraform briefly, and its create may yet report an ID. */
  private async waitForOwner({ owner: { provider }, path }: EntryFile, signal: AbortSignal): Promise<void> {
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

function isLike(seen: CreateDigests, made: CreateDigests): boolean {
  return (seen.resource === made.resource || seen.family === made.family) && seen.fixed === made.fixed;
}

function isSame(seen: CreateDigests, made: CreateDigests): boolean {
  return seen.place === made.place && (made.desired === undefined || seen.desired === made.desired);
}

/**
 * Whether an entry belongs to the current local state, whose file may have been removed or replaced since. The lineage, Terraform's
 * unique ID of a state, decides that. A state that has never been written has none, and is identified by its file.
 */
function isOfState(entry: LogEntry, now: StateStamp | undefined): boolean {
  if (!now) return true;
  const known = lineageOf(entry);
  return known === undefined ? mayBeOfFile(entry, now) : known === now.lineage;
}

/** Whether an entry shows that the state has had content. */
function showsWrittenState(entry: LogEntry, now: StateStamp): boolean {
  return lineageOf(entry) !== undefined && mayBeOfFile(entry, now);
}

function lineageOf({ lineage, closedAt }: LogEntry): string | undefined {
  return lineage ?? closedAt?.lineage;
}

/** After an orderly run, a new file means that the old one was removed on purpose. */
function mayBeOfFile({ closedAt }: LogEntry, now: StateStamp): boolean {
  return !closedAt || closedAt.file === now.file;
}
