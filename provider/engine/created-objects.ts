import { hasGeneratedId, ObjectRecord } from './record';
import { Identity, isSameObject } from './same-object';

/** The object that a create has made or adopted. */
export interface CreateResult {
  readonly record: ObjectRecord;
  readonly reportedId: boolean;
  /** The object was adopted, so its record lacks the outputs that its original create reported. */
  readonly wasFound?: boolean;
}

interface Operation {
  readonly identity: Identity;
  readonly ended: Promise<unknown>;
  /** Set for a delete: the object that is being deleted. */
  readonly old?: ObjectRecord;
}

/**
 * Keeps a Terraform run from deleting an object that it has just created; see `same-object.ts`. A create and a delete that may be
 * for the same real object run one after the other, and the second one checks what the first one did.
 */
export class CreatedObjects {
  private readonly running = new Set<Operation>();
  /** The creates that have ended, by each of their `Identity.groups`. One that failed and left no object to track has no `made`. */
  private readonly finished = new Map<string, { identity: Identity; made?: CreateResult }[]>();
  /** The objects whose delete has failed, and which therefore stay in state. */
  private readonly undeleted: { identity: Identity; old: ObjectRecord }[] = [];

  public create<T extends CreateResult>(identity: Identity, work: () => Promise<T>): Promise<T> {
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
  public delete(identity: Identity, old: ObjectRecord, work: () => Promise<unknown>): Promise<'deleted' | 'created' | 'create-failed'> {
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

  /** Whether the created object is one that this run failed to delete for another instance. The next apply would then delete it. */
  public async isStillToBeDeleted(identity: Identity, made: CreateResult): Promise<boolean> {
    for (const { identity: other, old } of this.undeleted.filter((failed) => sharesGroup(identity, failed.identity))) {
      const sameValue = identity.value === other.value;
      if (await isSamePlace(identity, other) ?? isSameAs(old, made, sameValue)) return true;
    }
    return false;
  }

  /** Runs `work` after the operations that it may collide with. It waits only for those that arrived earlier, so it cannot deadlock. */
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

function isSameAs(old: ObjectRecord, { record, reportedId, wasFound }: CreateResult, sameValue: boolean): boolean {
  return wasFound && (!reportedId || hasGeneratedId(old)) ? sameValue : isSameObject(old, record, reportedId, sameValue);
}

function sharesGroup(one: Identity, other: Identity): boolean {
  return one.groups.some((group) => other.groups.includes(group));
}

/** Gives `undefined` for objects that are not identified by a place, as files are. */
async function isSamePlace(one: Identity, other: Identity): Promise<boolean | undefined> {
  return one.findPlace && await one.findPlace() === await other.findPlace?.();
}

function mayCollide(one: Omit<Operation, 'ended'>, other: Operation): boolean {
  const old = one.old ?? other.old;
  if (!old || (one.old && other.old) || !sharesGroup(one.identity, other.identity)) return false;
  // If the provider chose the old ID, no create can report that ID, so only an equal value can make the two the same object.
  return one.identity.value === other.identity.value || !hasGeneratedId(old);
}
