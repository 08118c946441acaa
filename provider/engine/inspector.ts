import { cannotRepair, IGNORE_KEYS } from './advice';
import { fixesForDrift } from './drift/advice';
import { describeDifferences, Difference, differences, withDifferences } from './drift/compare';
import { DriftDetector, DriftRules, Write } from './drift/detector';
import { withHeld, withOffered } from './drift/held';
import { idIn } from './kinds';
import { Lifecycle } from './lifecycle';
import { mergeOver } from './outputs';
import { Identity } from './ownership/likeness';
import { Instance } from './ownership/run';
import { Refused } from './place';
import { newRecord, ObjectRecord } from './record';
import { isNoObject } from './takeover';
import { notFoundWithNewCodeError, otherObjectError, secondObjectError, untilSettled } from './write-check';
import { DiagnosticError, fix, paragraphs, Text } from '../core/diagnostic';
import { dict, equalJson, Json, JsonObject } from '../core/json';
import { valueAt } from '../core/paths';
import { GONE, Request } from '../handlers/handler';
import { REDACTED } from '../process/redactor';
import { terraformCommand } from '../process/terraform-process';

/** Receives an operation's warnings. `fail` reports an error without throwing it, so that the operation can still return a record. */
export interface Reporter {
  warn(summary: string, detail: Text): void;
  fail(error: unknown): void;
}

/** A type whose objects may be refreshed from its list. */
export interface ListedType {
  readonly name: string;
  /** The properties that a listed object must show as read does. */
  readonly properties: readonly string[];
}

export interface InspectorOptions {
  readonly identity: Identity;
  /** For a type without `driftRules`: where the real value differs from the applied one. Default: `differences`. */
  compare?(applied: Json, real: Json): Difference[];
  /** For a type that declares its outputs. */
  isOutput?(key: string): boolean;
  /** With these, a difference that is only a rewrite by the server is not drift. */
  readonly driftRules?: DriftRules;
  /** Set if the type's list may stand for this object's read in a refresh. */
  readonly listed?: ListedType;
}

/** A record, with the differences that read has just found. */
export interface Inspected extends ObjectRecord {
  readonly drift: readonly Difference[];
  /** What read gave, if there is a read. */
  readonly real?: Json;
  /** The same, but with its lists in read's own order for a typed resource too. */
  readonly unarranged?: Json;
}

export type Refreshed = (ObjectRecord & Pick<Inspected, 'unarranged'>) | typeof GONE;

/** The read that state holds for an object, and how `STATEFUL_USE_CURRENT_CODE` names the resource. */
export interface StoredRead {
  readonly selector: string;
  read(): Promise<Json | typeof GONE | undefined>;
  refuseElsewhere(what: Refused): void;
}

/** Reads an object and compares it with its record. It never changes the object. */
export class Inspector<Options extends InspectorOptions = InspectorOptions> {
  public readonly detector?: DriftDetector;

  public constructor(public readonly lifecycle: Lifecycle, public readonly options: Options, public readonly reporter: Reporter) {
    this.detector = options.driftRules && new DriftDetector(options.driftRules, lifecycle);
  }

  public instanceOf(object: ObjectRecord): Instance {
    const { lifecycle, options: { identity } } = this;
    const read: Instance['read'] = async (id) => (lifecycle.can('read') ? lifecycle.read({ ...requestFor(object), id }) : undefined);
    return { name: lifecycle.name, identity: { ...identity, canRead: identity.canRead && lifecycle.can('read') }, object, read };
  }

  /** New code and options are recorded only if read finds with them what it finds with those in state. */
  public async confirmStillThere(record: ObjectRecord, desired: Json, stored: StoredRead): Promise<void> {
    const { lifecycle } = this;
    const found = await this.read(record);
    const { real = null, unarranged = real, drift = [] } = found === GONE ? {} : found;
    const isGone = found === GONE || (drift.length > 0 && isNoObject(real, record.applied));
    if (isGone) stored.refuseElsewhere('read does not find the object');
    else if (record.isUnconfirmed || drift.length === 0 || (await this.driftOf(desired, real)).length === 0) return;
    // A read that fails is no evidence, and the new code may be its repair.
    const old = await stored.read().catch(() => undefined);
    const wasGone = old !== undefined && isNoObject(old, record.applied);
    if (isGone && (record.isUnconfirmed || !wasGone)) throw notFoundWithNewCodeError(lifecycle);
    if (isGone || old === undefined) return;
    const isOther = wasGone || drift.some(({ path }) => !equalJson(valueAt(old as Json, path), valueAt(unarranged, path)));
    if (isOther) throw otherObjectError(lifecycle, stored.selector);
  }

  /** Where a real value differs from a desired one, before anything has been learned. */
  public async driftOf(desired: Json, real: Json): Promise<readonly Difference[]> {
    const { compare = differences } = this.options;
    return (await this.detector?.inspect(newRecord('', 'created', desired), real))?.drift ?? compare(desired, real);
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
    const { pendingId } = record;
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
    return real === GONE ? GONE : this.inspect(record, id, real, after);
  }

  /** What `refresh` would give if read gave this listed object, unless that shows drift or the record has something to settle. */
  public async asListed(record: ObjectRecord, listed: JsonObject): Promise<ObjectRecord | undefined> {
    if (record.pendingId !== undefined || record.isUnconfirmed || record.updateFailed || record.idIsDamaged) return undefined;
    const found = await this.inspect(this.detector ? withHeld(record) : record, record.id, listed);
    return found.drift.length === 0 ? found : undefined;
  }

  private async inspect(record: ObjectRecord, id: string, real: Json, after?: Write): Promise<Inspected> {
    const { applied } = record;
    const { compare = differences } = this.options;
    const { detector } = this;
    const finding = detector
      ? await detector.inspectUnset(record, await detector.inspect(record, real, after), after)
      : { drift: compare(applied, real), real };
    const { drift } = finding;
    const observed = drift.length > 0 ? withDifferences(applied, drift) : applied;
    const written = (detector?.rules.ownership?.withoutRead(record.reported, finding.real) ?? record.reported) as JsonObject;
    const reported = id === record.id || idIn(written) === id ? written : { ...written, id };
    const outputs = mergeOver(reported, finding.real);
    return { ...record, ...finding, unarranged: real, id, reported, pendingId: undefined, isUnconfirmed: undefined, observed, outputs };
  }

  /** Reads an object that has no record yet. `isReported` says that the ID is the object's own, and not one that the provider chose. */
  public async readNew(id: string, isReported: boolean, desired: Json): Promise<Inspected | undefined> {
    const found = await this.read(newRecord(id, 'created', desired, dict<Json>(isReported ? [['id', id]] : [])));
    return found === GONE ? undefined : found;
  }

  /** Waits until the object is ready, and gives its record with the outputs that it has by then. */
  public async whenReady(found: Inspected): Promise<ObjectRecord> {
    if (!this.lifecycle.can('ready')) return found;
    await this.lifecycle.waitUntilReady(requestFor(found));
    const ready = await this.read(found);
    return ready === GONE ? found : { ...ready, observed: ready.applied };
  }

  /** Like `read`, but drift that no apply could repair becomes a warning and is left out of the record, so that it plans nothing. */
  public async refresh(record: ObjectRecord): Promise<Refreshed> {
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
    const detail = paragraphs(this.describe(found.drift), cannotRepair(lifecycle.advice, 'update'), this.detector && this.fixesFor(found));
    reporter.warn(`${lifecycle.name} has drifted`, detail);
    return { ...found, observed: found.applied };
  }

  /** Reads an object that we did not create. `pendingId` is what a failed update of it has reported. */
  public async find(id: string, desired: Json, pendingId?: string): Promise<Inspected> {
    const summary = `${this.lifecycle.name}: cannot import "${id}"`;
    if (!this.lifecycle.can('read')) {
      const { advice } = this.lifecycle;
      const cause = `Import has to read the object, and it has no ${advice.nameOf('read')}.`;
      throw new DiagnosticError(summary, [cause, advice.howToAdd('read')]);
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

  public describe(drift: readonly Difference[]): string {
    return describeDifferences(drift, this.lifecycle.sensitivity);
  }

  public fixesFor({ drift, applied, unarranged: real = null }: Inspected, isUnchanged = false): Text {
    return this.lifecycle.advice.applicable(this.detector
      ? fixesForDrift(drift, { applied, real, isUnchanged }, this.detector)
      : [fix('ownCommands', 'Write desired as read gives it.'), IGNORE_KEYS]);
  }

  /** Settles which ID a command must be given, by a read, if an earlier update has left a `pendingId`. */
  protected async withSettledId(record: ObjectRecord): Promise<ObjectRecord> {
    this.refuseDamagedId(record);
    const found = record.pendingId === undefined ? GONE : await this.read(record);
    return found === GONE ? record : { ...record, id: found.id, pendingId: undefined };
  }

  /** Turns the differences that update cannot repair into a warning. Otherwise every plan would show the same update. */
  private withRepairableDrift(found: Inspected): ObjectRecord {
    const { drift, applied, learned } = found;
    const unrepairable = new Set(drift.filter((difference) => this.detector?.isRepairable(difference.path, learned) === false));
    if (unrepairable.size === 0) return found;
    this.reporter.warn(`${this.lifecycle.name} has drifted`, paragraphs(
      this.describe([...unrepairable]),
      'Update does not change that, so the plan does not repair it.',
      this.fixesFor({ ...found, drift: [...unrepairable] }),
    ));
    return { ...found, observed: withDifferences(applied, drift.filter((difference) => !unrepairable.has(difference))) };
  }

  private refuseDamagedId({ id, idIsDamaged }: ObjectRecord): void {
    if (!idIsDamaged) return;
    throw new DiagnosticError(
      `${this.lifecycle.name}: its ID in state is damaged`,
      `An earlier release replaced a part of the ID with ${REDACTED}, so "${id}" does not name the real object. Nothing was run. `
      + 'Remove the resource from state with `terraform state rm`, then import it under its real ID.',
    );
  }
}

export function requestFor({ id, applied, outputs }: ObjectRecord): Request {
  return { id, desired: applied, outputs };
}
