import { hasGeneratedId, ObjectRecord } from './record';
import { Identity, isSameObject } from './same-object';

/** What a create made. */
export interface Made {
  readonly record: ObjectRecord;
  readonly reportedId: boolean;
  /** It was adopted, so it lacks what its create once reported. */
  readonly wasFound?: boolean;
}

interface Operation {
  readonly identity: Identity;
  readonly ended: Promise<unknown>;
  /** The object of a delete. */
  readonly old?: ObjectRecord;
}

/** The creates of one run. It keeps a create and a delete that may be for the same object apart, and compares the two afterwards. */
export class CreatedObjects {
  private readonly running = new Set<Operation>();
  /** By group. A create that failed with nothing to track has no `made`. */
  private readonly finished = new Map<string, { identity: Identity; made?: Made }[]>();
  /** The objects whose delete has failed, and which therefore stay in state. */
  private readonly undeleted: { identity: Identity; old: ObjectRecord }[] = [];

  public create<T extends Made>(identity: Identity, work: () => Promise<T>): Promise<T> {
    return this.inTurn(identity, undefined, async () => {
      let made: T | undefined;
      try {
        return made = await work();
      } finally {
        for (const group of identity.groups) {
          if (!this.finished.has(group)) this.finished.set(group, []);
          this.finished.get(group)?.push({ identity, made });
        }
      }
    });
  }

  /** Runs `work`, unless this run has created the same object, or has tried to and failed. */
  public delete(identity: Identity, old: ObjectRecord, work: () => Promise<void>): Promise<'deleted' | 'created' | 'create-failed'> {
    return this.inTurn(identity, old, async () => {
      let failed = false;
      for (const { identity: other, made } of identity.groups.flatMap((group) => this.finished.get(group) ?? [])) {
        const samePlace = await isSamePlace(identity, other);
        const sameValue = identity.value === other.value;
        if (!made) failed ||= samePlace ?? sameValue;
        else if (samePlace ?? isSameAs(old, made, sameValue)) return 'created';
      }
      if (failed) return 'create-failed';
      await work().catch((error: unknown) => {
        this.undeleted.push({ identity, old });
        throw error;
      });
      return 'deleted';
    });
  }

  /** Whether a create has made an object that this run has failed to delete for another instance. */
  public async isStillToBeDeleted(identity: Identity, made: Made): Promise<boolean> {
    for (const { identity: other, old } of this.undeleted.filter((failed) => sharesGroup(identity, failed.identity))) {
      const sameValue = identity.value === other.value;
      if (await isSamePlace(identity, other) ?? isSameAs(old, made, sameValue)) return true;
    }
    return false;
  }

  /** Waits only for operations that arrived earlier, so no two can wait for each other. */
  private async inTurn<T>(identity: Identity, old: ObjectRecord | undefined, work: () => Promise<T>): Promise<T> {
    const ahead = [...this.running].filter((other) => mayCollide({ identity, old }, other));
    const ended = Promise.allSettled(ahead.map((other) => other.ended)).then(work);
    const operation = { identity, old, ended };
    this.running.add(operation);
    try {
      return await ended;
    } finally {
      this.running.delete(operation);
    }
  }
}

function isSameAs(old: ObjectRecord, { record, reportedId, wasFound }: Made, sameValue: boolean): boolean {
  return wasFound && (!reportedId || hasGeneratedId(old)) ? sameValue : isSameObject(old, record, reportedId, sameValue);
}

function sharesGroup(one: Identity, other: Identity): boolean {
  return one.groups.some((group) => other.groups.includes(group));
}

/** `undefined` for objects that no place identifies. */
async function isSamePlace(one: Identity, other: Identity): Promise<boolean | undefined> {
  return one.findPlace && await one.findPlace() === await other.findPlace?.();
}

function mayCollide(one: Omit<Operation, 'ended'>, other: Operation): boolean {
  const old = one.old ?? other.old;
  if (!old || (one.old && other.old) || !sharesGroup(one.identity, other.identity)) return false;
  // No create can report an ID that the provider chose.
  return one.identity.value === other.identity.value || !hasGeneratedId(old);
}
