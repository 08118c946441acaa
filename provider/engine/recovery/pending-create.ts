import { randomUUID } from 'node:crypto';
import { CreateLog, digestOfId } from './create-log';
import { CreateRecord, Fingerprint, RecordFile } from './record-file';
import { describeRecord, Doubt, DOUBTS, doubtError, REPEAT_VARIABLE, straysError } from './refusals';
import { Text } from '../../core/diagnostic';

/** The resource that is being created. */
export interface Claimant {
  readonly name: string;
  readonly construct?: string;
  readonly canImport: boolean;
  /** Its create first looks for an object that exists, and takes that over or refuses it, so it cannot make a second one. */
  readonly looksBeforeCreate?: boolean;
  /** For a value that has `x-key` properties: the ID of the one object that has the same. */
  findByKey?(): Promise<string | undefined>;
  warn(summary: string, detail: Text): void;
}

/** Keeps the record of one create up to date, and finds the record that a killed run may have left for the same resource. */
export class PendingCreate {
  public idempotencyKey: string = randomUUID();
  private file?: RecordFile;

  public constructor(private readonly log: CreateLog, private readonly wanted: Fingerprint, public readonly claimant: Claimant) {}

  /** Claims the record of a killed run, if read can look for its object. It throws if there is a record that it cannot look for. */
  public async findEarlier(signal: AbortSignal): Promise<CreateRecord | undefined> {
    const { log, wanted, claimant } = this;
    while ((this.file = await log.claim(wanted, signal))?.record.closedAt) {
      this.warnOfClosed();
      this.forget();
    }
    if (!this.file) {
      const strays = log.strays(wanted.type);
      if (strays.length > 0) throw straysError(claimant, strays);
      return undefined;
    }
    const { record } = this.file;
    if (!log.isOfThisState(this.file)) return this.stop(DOUBTS.otherEnvironment);
    if (record.place !== wanted.place) return this.stop(DOUBTS.otherPlace);
    return record.fixed === wanted.fixed ? record : this.stop(DOUBTS.needsReplacement);
  }

  public isSameValue({ value }: CreateRecord): boolean {
    return value === this.wanted.value;
  }

  /** Whether the value still names the earlier create's object, so that a search which finds nothing shows that there is none. */
  public namesSameObject(earlier: CreateRecord): boolean {
    return this.isSameValue(earlier) || (earlier.fixed !== '' && !this.claimant.findByKey);
  }

  /** Whether the construct's address or a readable state shows that no other instance can own the earlier create's object. */
  public get isSoleOwner(): boolean {
    const { log, wanted, claimant: { construct } } = this;
    const file = this.file as RecordFile;
    const hasAddress = (file.record.address ?? file.record.resource) === wanted.address;
    return log.isAbsentFromState(file) || (construct !== undefined && hasAddress && !log.sharesAddress(construct));
  }

  /**
   * For an earlier create whose object may exist, but cannot be adopted. It throws, unless the create can safely run again. It gives
   * `true` if the user has asked to repeat the earlier create, which `mayRepeat` allows; the new one then has its idempotency key.
   */
  public stopUnlessHarmless(doubt: Doubt, mayRepeat = false): boolean {
    const { record } = this.file as RecordFile;
    const canRepeat = mayRepeat && this.isSameValue(record);
    if (canRepeat && process.env[REPEAT_VARIABLE] === '1') {
      this.idempotencyKey = record.idempotencyKey;
      return true;
    }
    if (!this.claimant.looksBeforeCreate || !this.namesSameObject(record)) this.stop({ ...doubt, canRepeat });
    this.forget();
    return false;
  }

  public stop(doubt: Doubt): never {
    const file = this.file as RecordFile;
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

  /** Writes the record, unless this create has claimed an earlier one. It throws if it cannot. */
  public readonly start = (): void => {
    this.file ??= this.log.write(this.wanted, this.idempotencyKey, this.claimant.name);
  };

  public readonly noteId = (id: string, holdsSecret = false): void => {
    const idDigest = digestOfId(id);
    if (this.file?.record.idDigest !== idDigest) this.note({ id: holdsSecret ? null : id, idDigest });
  };

  /** Terraform is about to be given the object, with this value. */
  public handOver(facts: Pick<CreateRecord, 'hasSucceeded' | 'isIdGenerated'>): void {
    this.note({ ...facts, value: this.wanted.value, desired: this.wanted.desired });
    if (this.file) this.log.handOver(this.file);
  }

  public note(facts: Partial<CreateRecord>): void {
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
    warn(`${name}: an object from an earlier apply may exist`, `${describeRecord((this.file as RecordFile).record)} Terraform `
    + 'received that object, so it is taken to have been removed from state on purpose, and create runs again.');
  }
}
