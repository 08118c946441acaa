import { randomUUID } from 'node:crypto';
import { CreateLog, digestOfId } from './create-log';
import { LogEntry, CreateDigests, EntryFile } from './entry-file';
import { describeEntry, Doubt, DOUBTS, doubtError, REPEAT_VARIABLE, StoppedResource, straysError } from './refusals';
import { Text } from '../../core/diagnostic';

/** The resource that is being created. */
export interface Claimant extends StoppedResource {
  readonly construct?: string;
  /** Its create first looks for an object that exists, and takes that over or refuses it, so it cannot make a second one. */
  readonly looksBeforeCreate?: boolean;
  /** For a value that has `x-key` properties: the ID of the one object that has the same. */
  findByKey?(): Promise<string | undefined>;
  warn(summary: string, detail: Text): void;
}

/** Keeps the entry of one create up to date, and finds the entry that a killed run may have left for the same resource. */
export class PendingCreate {
  public idempotencyKey: string = randomUUID();
  private file?: EntryFile;

  public constructor(private readonly log: CreateLog, private readonly wanted: CreateDigests, public readonly claimant: Claimant) {}

  /** Claims the entry of a killed run, if read can look for its object. It throws if there is an entry that it cannot look for. */
  public async findEarlier(signal: AbortSignal): Promise<LogEntry | undefined> {
    const { log, wanted, claimant } = this;
    while ((this.file = await log.claim(wanted, signal))?.entry.closedAt) {
      this.warnOfClosed();
      this.forget();
    }
    if (!this.file) {
      const strays = log.strays(wanted.type);
      if (strays.length > 0) throw straysError(claimant, strays);
      return undefined;
    }
    const { entry } = this.file;
    if (!log.isOfThisState(this.file)) return this.stop(DOUBTS.otherEnvironment);
    if (entry.place !== wanted.place) return this.stop(DOUBTS.otherPlace);
    return entry.fixed === wanted.fixed ? entry : this.stop(DOUBTS.needsReplacement);
  }

  public isSameValue({ value }: LogEntry): boolean {
    return value === this.wanted.value;
  }

  /** Whether the value still names the earlier create's object, so that a search which finds nothing shows that there is none. */
  public namesSameObject(earlier: LogEntry): boolean {
    return this.isSameValue(earlier) || (earlier.fixed !== '' && !this.claimant.findByKey);
  }

  /** Whether the construct's address or a readable state shows that no other instance can own the earlier create's object. */
  public get isSoleOwner(): boolean {
    const { log, wanted, claimant: { construct } } = this;
    const file = this.file as EntryFile;
    const hasAddress = (file.entry.address ?? file.entry.resource) === wanted.address;
    return log.isAbsentFromState(file) || (construct !== undefined && hasAddress && !log.sharesAddress(construct));
  }

  /**
   * For an earlier create whose object may exist, but cannot be adopted. It throws, unless the create can safely run again. It gives
   * `true` if the user has asked to repeat the earlier create, which `mayRepeat` allows; the new one then has its idempotency key.
   */
  public stopUnlessHarmless(doubt: Doubt, mayRepeat = false): boolean {
    const { entry } = this.file as EntryFile;
    const canRepeat = mayRepeat && this.isSameValue(entry);
    if (canRepeat && process.env[REPEAT_VARIABLE] === '1') {
      this.idempotencyKey = entry.idempotencyKey;
      return true;
    }
    if (!this.claimant.looksBeforeCreate || !this.namesSameObject(entry)) this.stop({ ...doubt, canRepeat });
    this.forget();
    return false;
  }

  public stop(doubt: Doubt): never {
    const file = this.file as EntryFile;
    this.log.release(file);
    this.file = undefined;
    throw doubtError(this.claimant, file, doubt);
  }

  public warnOfAdoption(id?: string): void {
    const { name, warn } = this.claimant;
    warn(`${name}: adopted ${id === undefined ? 'an object' : `"${id}"`} from an interrupted apply`, 'That apply created the object, but '
    + 'ended before state had it, so create was not run again. Outputs that only create reports are lost; if you need them, apply with '
    + '-replace.');
  }

  /** Writes the entry, unless this create has claimed an earlier one. It throws if it cannot. */
  public readonly start = (): void => {
    this.file ??= this.log.write(this.wanted, this.idempotencyKey, this.claimant.name);
  };

  public readonly noteId = (id: string, holdsSecret = false): void => {
    const idDigest = digestOfId(id);
    if (this.file?.entry.idDigest !== idDigest) this.note({ id: holdsSecret ? null : id, idDigest });
  };

  /** Terraform is about to be given the object, with this value. */
  public handOver(facts: Pick<LogEntry, 'hasSucceeded' | 'isIdGenerated'>): void {
    this.note({ ...facts, value: this.wanted.value, desired: this.wanted.desired });
    if (this.file) this.log.handOver(this.file);
  }

  public note(facts: Partial<LogEntry>): void {
    if (this.file) this.log.add(this.file, facts);
  }

  public forget(): void {
    if (this.file) this.log.remove(this.file);
    this.file = undefined;
  }

  public get path(): string | undefined {
    return this.file?.path;
  }

  /** Terraform received this object and stopped the provider in good order. `terraform state rm` leaves no other trace. */
  private warnOfClosed(): void {
    const { name, warn } = this.claimant;
    warn(`${name}: an object from an earlier apply may exist`, `${describeEntry((this.file as EntryFile).entry)} Terraform `
    + 'received that object, so it is taken to have been removed from state on purpose, and create runs again.');
  }
}
