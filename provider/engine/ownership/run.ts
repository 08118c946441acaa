import { randomUUID } from 'node:crypto';
import {
  adoptedTwiceError, createFailedError, deletedAnothersError, deleteFailedError, keptByAnotherError, moveToWrite, noEffectError,
  SharedObjectError, withMove,
} from './errors';
import { channelOfRun, Entry, Ledger, Stage } from './ledger';
import {
  closeness, Identity, isOneResource, keptOldValue, Likeness, likenessOf, mayBeInOnePlace, mayBeOne, mayCollide, readAlike, readEqually,
  Relation, relationOf, shareAnId,
} from './likeness';
import { Json } from '../../core/json';
import { once } from '../../core/lazy';
import { Findings, GONE } from '../../handlers/handler';
import { pause } from '../../process/abort';
import { Backoff, backoffMs } from '../../process/backoff';
import { cancelled } from '../../process/process-error';
import { isAlive } from '../../process/process-table';
import { TERRAFORM_PID, terraformCommand, TerraformCommand } from '../../process/terraform-process';
import { ObjectRecord } from '../record';
import { usesCurrentCode } from '../stored-code';

/** A resource instance that has an object. */
export interface Instance {
  readonly name: string;
  readonly identity: Identity;
  readonly object: ObjectRecord;
  /** Reads the object under this ID. It gives `undefined` if there is no read. */
  read(id: string): Promise<Json | typeof GONE | undefined>;
}

/** What a create or an update tells the run while it works. */
export interface Write {
  readonly findings: Findings;
  /** Whether the plan has an instance with the same value and no ID, which only a read before the create can tell from the new one. */
  hasDouble(): boolean;
  /** Whether what that read has found may be the object of an instance in state. Without the plan, as for a saved one, it may. */
  mayBeInState(): boolean;
  /** What a read before the create has found. */
  saw(real: Json | typeof GONE): void;
  /** Throws if another resource has taken the object in this run. */
  adopt(instance: Instance, real: Json): void;
  /** The instance is going into state, even if the write has failed. */
  leaves(instance: Instance, real?: Json): void;
  /** Nothing is written yet: a provisioner does that, under this token. */
  postpone(instance: Instance, token: string): void;
}

export interface WriteRequest {
  readonly event: 'create' | 'update';
  readonly identity: Identity;
  readonly desired: Json;
  /** For an update. */
  readonly object?: ObjectRecord;
  readonly signal: AbortSignal;
  readonly token?: string;
  /** Reports an error without throwing it. */
  fail(error: unknown): void;
}

export interface DeleteRequest {
  readonly signal: AbortSignal;
  /** How `STATEFUL_USE_CURRENT_CODE` names the resource. If it does, the user has said that the object is the resource's own. */
  readonly selector: string;
  /** In any doubt, nothing runs and nothing is thrown, as another process makes the decision afterwards. */
  readonly defers?: boolean;
}

/** An instance in a plan, with what the refresh has read. */
export interface Planned {
  readonly instance: Instance;
  readonly selector: string;
  readonly real?: Json;
}

type Command = Pick<TerraformCommand, 'isDestroy' | 'isRefreshOnly' | 'appliesSavedPlan' | 'targets'>;

const BACKOFF: Backoff = { firstMs: 5, maxMs: 100, jitter: 1 / 3 };

/** After a delete, this many of the other objects that read as different are read again too, in case that read misled. */
const MOST_RECHECKED = 3;

/** Keeps one run of Terraform from deleting an object that a resource in state still stands for. See docs/reference/lifecycle.md. */
export class Run {
  /** The run of the Terraform that has started this process. `terraform test` is many runs in one process, so it shares no ledger. */
  public static ofTerraform(): Run {
    const isShared = (): boolean => ['plan', 'apply', 'destroy'].includes(terraformCommand().name ?? '');
    return new Run(once(() => new Ledger(isShared() ? channelOfRun(TERRAFORM_PID) : undefined)), terraformCommand);
  }

  /** A run that no other process takes part in. */
  public static alone(): Run {
    return new Run(once(() => new Ledger()), () => ({ isDestroy: false, isRefreshOnly: false }));
  }

  /** The instances that this process can read, by their tokens in the ledger. */
  private readonly readable = new Map<string, Instance>();
  private readonly findings: Findings = new Map();

  public constructor(private readonly ledger: () => Ledger, public readonly command: () => Command) {}

  public get isShared(): boolean {
    return this.ledger().isShared;
  }

  /** Call it when the provider is configured. A provider that is being debugged serves the plan, the apply and more in one process. */
  public begin(): void {
    if (!this.isShared) this.ledger().clear();
    this.findings.clear();
  }

  /** Refuses a plan that deletes one instance of an object and keeps another. Terraform plans the two in either order. */
  public async plan(stage: 'kept' | 'doomed', describe: () => Promise<Planned | undefined>): Promise<void> {
    const { isDestroy, isRefreshOnly } = this.command();
    // Terraform plans again while it applies, and there `delete` decides.
    const isApplying = this.ledger().count('writing', 'written', 'failed') > 0;
    const { instance, selector, real } = (!isDestroy && !isRefreshOnly && !isApplying && await describe()) || {};
    if (!instance || (stage === 'doomed' && usesCurrentCode(selector))) return;
    const own = { ...likenessOf(instance.identity, instance.object.applied, instance.object, real), ...stage === 'doomed' && { selector } };
    const token = randomUUID();
    if (own.file) this.readable.set(token, instance);
    this.ledger().add(token, stage, own);
    for (const other of this.rivalsOf(own, stage === 'kept' ? 'doomed' : 'kept')) {
      const [old, kept] = stage === 'kept' ? [other.likeness, own] : [own, other.likeness];
      // Equal instances with neither a read nor an ID, such as those of one `count`, may well have an object each.
      if (!(old.real && kept.real) && !old.id && (old.instance === undefined || old.instance !== kept.instance)) continue;
      // Nothing reads the kept instance after the delete, so a doubt is enough.
      const relation = await this.settled(relationOf(old, kept, false), instance, other);
      if (isDoubtful(relation, old, kept)) throw keptByAnotherError(instance.name, old.selector ?? '');
    }
  }

  /** Runs a create or an update, once no delete is running that is likely to reach the same object. */
  public async write<T>(request: WriteRequest, work: (write: Write) => Promise<T>): Promise<T> {
    const { identity, desired, event, signal, token = randomUUID() } = request;
    const ledger = this.ledger();
    let own = likenessOf(identity, desired, request.object);
    let stage: Stage = 'failed';
    const describe = (instance: Instance, real?: Json): Likeness => {
      this.readable.set(token, instance);
      return own = { ...likenessOf(identity, desired, instance.object, real), before: own.before };
    };
    ledger.add(token, 'writing', own);
    try {
      for (let round = 0; this.isBusy(own, 'deleting'); round++) await wait(round, signal);
      const deletedBefore = ledger.count('deleted');
      const result = await work({
        findings: this.findings,
        hasDouble: () => this.rivalsOf(own, 'kept', 'doomed').some(({ likeness }) => !likeness.id && likeness.keys === own.keys),
        mayBeInState: () => this.command().appliesSavedPlan === true
          || this.rivalsOf(own, 'kept', 'doomed').some(({ likeness }) => readAlike(own, likeness)),
        saw(real) {
          own = real === GONE ? { ...own, before: 'nothing' } : { ...likenessOf(identity, desired, undefined, real), before: 'object' };
        },
        adopt: (instance, real) => {
          ledger.add(token, 'writing', own = { ...describe(instance, real), before: 'object' });
          // Terraform does not say which of the kept instances it replaces, so only another address shows that one is not this one.
          const kept = this.rivalsOf(own, 'kept').filter(({ likeness: { address } }) => address && own.address && address !== own.address);
          const others = [...this.rivalsOf(own, 'writing', 'written'), ...kept].filter((it) => it.token !== token && it.likeness.real);
          const isTaken = ({ likeness: other }: Required<Entry>): boolean => other.deletion === own.deletion
            && (readAlike(own, other) || (own.id !== undefined && own.id === other.id && readAlike(own, { ...other, real: other.value })));
          if (!others.some(isTaken)) return;
          stage = 'ended';
          throw adoptedTwiceError(instance.name);
        },
        leaves: (instance, real) => {
          stage = 'written';
          describe(instance, real);
          const undeleted = event === 'create' ? this.rivalsOf(own, 'undeleted') : [];
          const olds = undeleted.map(({ likeness }) => ({ ...likeness, real: likeness.real ?? likeness.value }));
          if (olds.some((old) => isDoubtful(relationOf(old, own, true), old, own))) request.fail(deleteFailedError(instance.name));
        },
        postpone: (instance, later) => {
          this.readable.set(later, instance);
          stage = ledger.isShared ? 'ended' : 'written';
          describe(instance);
        },
      });
      // A delete that has ended meanwhile may have come after the write's own read.
      const instance = own.real && this.readable.get(token);
      const hasOverlapped = instance && ledger.in('deleted').slice(deletedBefore).some(({ likeness }) => mayBeOne(own, likeness));
      if (hasOverlapped && await instance.read(instance.object.id).catch(request.fail) === GONE) {
        request.fail(deletedAnothersError('Another resource', instance.name));
      }
      return result;
    } catch (error) {
      throw event === 'create' && stage === 'failed' ? withMove(error, this.moveTo(own)) : error;
    } finally {
      ledger.add(token, stage, own);
    }
  }

  /**
   * Runs a delete, once no create or update is running that is likely to reach the same object. It gives `false`, and runs nothing, if
   * this run has written that object for another instance.
   */
  public async delete(instance: Instance, request: DeleteRequest, work: () => Promise<void>): Promise<boolean> {
    const { name, identity, object } = instance;
    const [ledger, token] = [this.ledger(), randomUUID()];
    let own = likenessOf(identity, object.observed, object);
    // Each side writes its entry and only then looks for the other's, so at least one sees the other. The delete then gives way.
    for (let round = 0; ; round++) {
      if (!this.isBusy(own, 'writing')) {
        ledger.add(token, 'deleting', own);
        if (!this.isBusy(own, 'writing')) break;
        ledger.add(token, 'ended');
      }
      await wait(round, request.signal);
    }
    let stage: Stage = 'ended';
    try {
      // A write that is still marked as running has died with its process.
      const [written, failed] = [this.rivalsOf(own, 'written'), this.rivalsOf(own, 'failed', 'writing').filter(hasEnded)];
      const isDoubted = object.mayBeShared && !this.command().isDestroy;
      // A broken read must not stand in the way of a delete.
      const seen = written.length + failed.length > 0 || isDoubted ? await instance.read(object.id).catch(() => undefined) : undefined;
      const real = seen === GONE && object.isUnconfirmed ? undefined : seen;
      if (real !== GONE) {
        own = likenessOf(identity, object.observed, object, real);
        const relations = await Promise.all(written.map((other) => this.settled(relationOf(own, other.likeness, true), instance, other)));
        const blocked = failed.map(({ likeness }) => likeness).filter((other) => mayHaveBlocked(own, other));
        const hasBlocked = blocked.length > 0;
        const isInDoubt = isDoubted || hasBlocked || relations.some((relation) => relation !== 'different');
        if (request.defers && isInDoubt) return false;
        const same = written.filter((_, index) => relations[index] === 'same');
        if (same.some(({ likeness }) => keptOldValue(own, likeness))) throw noEffectError(name);
        if (same.length > 0) return false;
        if (hasBlocked) throw createFailedError(name, moveToWrite(own.construct, soleMatch(own, blocked)));
        const isUnsure = (other: Required<Entry>, index: number): boolean =>
          relations[index] === 'unsure' || (relations[index] === 'alike' && !this.canCheck(own, other));
        const mayBeShared = isDoubted || written.some(isUnsure);
        if (mayBeShared && !usesCurrentCode(request.selector)) throw new SharedObjectError(name, request.selector);
      }
      stage = 'undeleted';
      await work();
      ledger.add(token, stage = 'deleted', own);
      await this.checkOthers(instance, own, new Set(written.map((other) => other.token)));
      return true;
    } finally {
      if (stage !== 'deleted') ledger.add(token, stage, own);
    }
  }

  /**
   * After a delete, reads the objects that this run has written and that may have been the same one. It throws if one is gone.
   * `compared` has the tokens of the writes that had ended before the delete began.
   */
  public async checkOthers(instance: Instance, read?: Likeness, compared?: ReadonlySet<string>): Promise<void> {
    const { name, identity, object } = instance;
    const own = read ?? likenessOf(identity, object.observed, object);
    const written = this.rivalsOf(own, 'written').filter(({ token, likeness }) => likeness.real && this.readable.has(token));
    const alike = written.filter(({ token, likeness }) => compared?.has(token) === false || (own.real && readAlike(own, likeness)));
    const nearest = written.filter((other) => !alike.includes(other) && other.likeness.before !== 'nothing')
      .sort((one, other) => closeness(own, other.likeness) - closeness(own, one.likeness));
    for (const { token } of [...alike, ...nearest.slice(0, MOST_RECHECKED)]) {
      const other = this.readable.get(token) as Instance;
      if (await other.read(other.object.id) === GONE) throw deletedAnothersError(name, other.name);
    }
  }

  /** The move that would keep the object of an instance that this run is to destroy, if that object may have blocked this create. */
  private moveTo(failed: Likeness): string | undefined {
    const deleted = new Set(this.ledger().in('deleted').map(({ likeness }) => likeness.construct));
    const olds = this.rivalsOf(failed, 'doomed').map(({ likeness }) => likeness)
      .filter((old) => !deleted.has(old.construct) && mayHaveBlocked(old, failed));
    return moveToWrite(soleMatch(failed, olds), failed.construct);
  }

  /** Whether a delete that removed the other's object would be noticed, or the two are known to differ in some other way. */
  private canCheck(own: Likeness, { token, likeness: other }: Required<Entry>): boolean {
    if (!own.real || !other.real) return false;
    // Where the other's create found nothing, this object may have been gone too, and what its read finds now is the new one.
    return this.readable.has(token) || (other.before === 'nothing' && !mayBeInOnePlace(own, other)) || !readEqually(own, other);
  }

  /** Settles a relation where more can be found out. `instance` is either of the two. */
  private async settled(relation: Relation, instance: Instance, { token, likeness }: Required<Entry>): Promise<Relation> {
    const { identity, object } = instance;
    const otherFile = this.readable.get(token)?.identity.file;
    if (identity.file && otherFile) return await identity.file.findPlace() === await otherFile.findPlace() ? 'same' : 'different';
    if (relation !== 'same' || likeness.id) return relation;
    // If read finds nothing under a random ID, the commands keep a separate object for each ID.
    const reader = object.isUnconfirmed ? this.readable.get(token) : instance;
    return await reader?.read(randomUUID()).catch(() => undefined) === GONE ? 'different' : 'same';
  }

  private rivalsOf(own: Likeness, ...stages: Stage[]): Required<Entry>[] {
    return this.ledger().in(...stages).filter(({ likeness }) => mayBeOne(own, likeness));
  }

  private isBusy(own: Likeness, stage: 'writing' | 'deleting'): boolean {
    return this.rivalsOf(own, stage).some((other) => mayCollide(own, other.likeness) && !hasEnded(other));
  }
}

function hasEnded({ stage, pid }: Entry): boolean {
  return stage === 'failed' || (pid !== process.pid && !isAlive(pid));
}

function isDoubtful(relation: Relation, old: Likeness, other: Likeness): boolean {
  return relation === 'same' || relation === 'unsure' || (relation === 'alike' && Boolean(old.real) && shareAnId(old, other));
}

/** Whether a create may have failed because the object that is to be deleted was in its way. */
function mayHaveBlocked(old: Likeness, failed: Likeness): boolean {
  if (old.real && failed.real) return readAlike(old, failed) || readEqually(old, failed);
  return failed.before !== 'nothing' && isOneResource(old, failed) && old.keys === failed.keys;
}

/** The `construct` argument of the one candidate, or of the only one that has the same delete. A wrong move would swap two objects. */
function soleMatch(own: Likeness, candidates: readonly Likeness[]): string | undefined {
  const closest = candidates.filter(({ deletion }) => deletion === own.deletion);
  const constructs = new Set((closest.length > 0 ? closest : candidates).map(({ construct }) => construct));
  return constructs.size === 1 ? [...constructs][0] : undefined;
}

async function wait(round: number, signal: AbortSignal): Promise<void> {
  await pause(backoffMs(BACKOFF, round), signal);
  if (signal.aborted) throw cancelled(false);
}
