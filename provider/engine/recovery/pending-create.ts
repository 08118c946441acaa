import { randomUUID } from 'node:crypto';
import { CreateLog, digestOfId } from './create-log';
import { CreateRecord, Fingerprint, RecordFile } from './record-file';

type Warn = (summary: string, detail: string) => void;

/** Keeps the record of one create up to date, and finds the record that a killed run may have left for the same resource. */
export class PendingCreate {
  public idempotencyKey: string = randomUUID();
  private file?: RecordFile;

  public constructor(private readonly log: CreateLog, private readonly wanted: Fingerprint, private readonly warn: Warn) {}

  /** Claims the record of a killed run, if its object can be this resource's. It warns of every record that cannot be used. */
  public async findEarlier(canUpdate: boolean, signal: AbortSignal): Promise<CreateRecord | undefined> {
    const { log, wanted } = this;
    let hasAny = false;
    while ((this.file = await log.claim(wanted, signal))) {
      const obstacle = obstacleTo(this.file.record, wanted, canUpdate);
      if (obstacle === undefined) return this.file.record;
      hasAny = true;
      this.warnOfEarlier(obstacle);
      this.forget();
    }
    const strays = hasAny ? [] : log.takeStrayIds(wanted);
    if (strays.length > 0) {
      this.warn('an interrupted apply has left objects that state lacks', `It made ${strays.map((id) => `"${id}"`).join(', ')} for other `
      + 'resources like this one. Each is adopted when its resource is created. If that resource has since been removed or renamed, '
      + 'or edited in plain HCL, import its object or remove it by hand.');
    }
    return undefined;
  }

  public isSameValue({ value }: CreateRecord): boolean {
    return value === this.wanted.value;
  }

  /** Warns that the earlier create's object cannot be found. The new create reuses its idempotency key if the value is the same. */
  public repeatEarlier(reason: string): void {
    const { record } = this.file as RecordFile;
    this.warnOfEarlier(reason);
    if (this.isSameValue(record)) this.idempotencyKey = record.idempotencyKey;
    else this.forget();
  }

  public warnOfAdoption(id: string): void {
    this.warn(`adopted "${id}" from an interrupted apply`, 'That apply created the object, but ended before state had it, so create was '
    + 'not run again. Outputs that only create reports are lost; if you need them, apply with -replace.');
  }

  /** Writes the record, unless this create has claimed an earlier one. */
  public readonly start = (): void => {
    this.file ??= this.log.write(this.wanted, this.idempotencyKey);
    const fault = this.log.takeFault();
    if (fault === undefined) return;
    this.warn('its create cannot be recorded on this machine', `${fault}. Creates run all the same, but if Terraform is killed, the next `
    + 'apply may make their objects again. Set XDG_STATE_HOME to a directory that can be written.');
  };

  public readonly noteId = (id: string, holdsSecret = false): void => {
    const idDigest = digestOfId(id);
    if (this.file?.record.idDigest !== idDigest) this.note({ id: holdsSecret ? null : id, idDigest });
  };

  /** Terraform is about to be given the object, with this value. */
  public handOver(facts: Pick<CreateRecord, 'hasSucceeded' | 'isIdGenerated'>): void {
    this.note({ ...facts, value: this.wanted.value });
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

  private warnOfEarlier(reason: string): void {
    const { id, isIdGenerated, time } = (this.file as RecordFile).record;
    const made = id && !isIdGenerated ? `made "${id}"` : 'began to create an object';
    this.warn('an object from an earlier apply may exist', `At ${new Date(time).toISOString()}, an apply ${made} for this resource, and `
    + `state does not have it. ${reason} Create runs again. If that leaves two objects, remove the earlier one by hand.`);
  }
}

/** Why the object of an earlier create must not be adopted, or `undefined` if it may be. */
function obstacleTo(earlier: CreateRecord, wanted: Fingerprint, canUpdate: boolean): string | undefined {
  if (earlier.closedAt) return 'It is not adopted, because it may have been in state and have been removed on purpose.';
  if (earlier.place !== wanted.place) return 'It is not adopted, because the options or the read command have changed since.';
  // Without an ID, read finds an object by its value, and so might find another one.
  const isFoundByValue = earlier.isIdGenerated && earlier.fixed === '';
  const needsNew = earlier.fixed !== wanted.fixed || (earlier.value !== wanted.value && (!canUpdate || isFoundByValue));
  return needsNew ? 'It is not adopted, because the value has since changed in a way that may need another object.' : undefined;
}
