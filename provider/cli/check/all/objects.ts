import { hasMark, isMarked, isScalar, partsIn, withValue } from './leaves';
import { Patience } from './patience';
import { OpenType, Project, Step } from './project';
import { Exchange, exchangeOf, isRefusal, isSuccess } from './wire';
import { dict, equalJson, idText, isJsonObject, Json, JsonObject, Path } from '../../../core/json';
import { valueAt } from '../../../core/paths';
import { wordsOf } from '../../../core/spelling';
import { Write } from '../../../engine/drift/detector';
import { Inspected } from '../../../engine/inspector';
import { list } from '../../../engine/optional-methods';
import { newRecord, ObjectRecord } from '../../../engine/record';
import { GONE } from '../../../handlers/handler';
import { Addresses } from '../../../rest/addresses';
import { isEmptyList } from '../../../rest/presence';

const WRITE_LAG_MS = 3000;
const DELETE_LAG_MS = 15_000;
/** For each delete, once one has been accepted and has not ended. */
const SHORT_DELETE_MS = 5000;
const MAX_GUESSES = 16;

export interface Signals {
  /** No new step starts after it. */
  readonly stop: AbortSignal;
  /** It follows a little later, and ends the step that is under way. */
  readonly work: AbortSignal;
  readonly cleanUp: AbortSignal;
}

/** An object that a create has made, or may have made. */
export interface Made {
  readonly type: OpenType;
  readonly mark: string;
  /** The request that made it. */
  readonly origin: string;
  desired: JsonObject;
  /** It is set only on proof that the ID names this object. Nothing is changed or deleted without it. */
  record?: ObjectRecord;
  /** Why it is still there. */
  cause?: string;
  /** The server has accepted its delete, and still has it. */
  isPending?: boolean;
}

export type Reading = Step<Inspected | typeof GONE> & { readonly exchange?: Exchange; readonly found?: Inspected };

export interface Removal {
  readonly error?: string;
  /** The flag that had to be set first. */
  readonly unlockedBy?: string;
  readonly after?: Reading;
  /** Read still answers, but as it does for a name that was never used: with these lists empty. */
  readonly emptied?: readonly Path[];
}

/** Keeps every object that the run has made, until a read has shown that it is gone. */
export class Objects {
  public readonly remaining = new Set<Made>();
  /** Every type that could be opened, by its key. */
  public readonly types = new Map<string, OpenType>();
  public readonly afterWrite: Patience;
  private readonly afterDelete: Patience;

  public constructor(public readonly project: Project, public readonly signals: Signals) {
    this.afterWrite = new Patience(WRITE_LAG_MS, signals.stop);
    this.afterDelete = new Patience(DELETE_LAG_MS, signals.cleanUp);
  }

  public async read(type: OpenType, record: ObjectRecord, after?: Write): Promise<Reading> {
    const step = await type.step(this.signals.cleanUp, (engine) => engine.read(record, after));
    const exchange = type.http.read?.in_list ? undefined : exchangeOf(step.exchanges, type.http.read);
    return { ...step, exchange, found: step.value === GONE ? undefined : step.value };
  }

  public list(type: OpenType, desired: JsonObject): Promise<Step<{ id: string; real: JsonObject }[]>> {
    const { parents = [], parameter_properties: parameters = [] } = type.http;
    const scope = dict(Object.entries(desired).filter(([name]) => [...parents, ...parameters].includes(name)));
    return type.step(this.signals.cleanUp, ({ lifecycle }) => list(lifecycle, scope));
  }

  /** Any GET, with the type's credentials. The path has its parameters filled in. */
  public async get({ key, correction }: OpenType, path: string): Promise<Json | undefined> {
    const read = { method: 'GET', path };
    const type = await this.project.open(key, correction, { read, list: undefined, parents: [] });
    const { exchange } = await this.read(type, newRecord('any', 'created', dict()));
    return isSuccess(exchange) ? exchange?.body : undefined;
  }

  /**
   * Looks for an object whose ID is not known, under each value that create was sent or has given, and then in the list. It gives the
   * paths of the values that are its ID.
   */
  public async locate(made: Made, answer?: Json): Promise<Path[]> {
    const { type, mark, desired } = made;
    const addresses = new Addresses(type.http);
    const isOurs = async (id: string): Promise<boolean> => {
      const record = newRecord(id, 'created', desired, dict([['id', id]]));
      const { exchange, found } = await this.read(type, record);
      const isProven = (!exchange || isSuccess(exchange)) && isMarked(exchange ? exchange.body : found?.unarranged, desired, mark);
      if (isProven) made.record = record;
      return isProven;
    };
    const search = async (sources: readonly (Json | undefined)[]): Promise<Path[]> => {
      const parts = sources.flatMap((source) => partsIn(source)).filter(([, value]) => /^\S{1,200}$/.test(idText(value) ?? ''));
      const rank = ([path]: [Path, Json]): number => Number(!/id$|name|key|slug|number/i.test(String(path.at(-1))));
      for (const id of [...new Set(parts.sort((a, b) => rank(a) - rank(b)).map(([, value]) => idText(value)!))].slice(0, MAX_GUESSES)) {
        if (!await isOurs(addresses.id({ ...addresses.of(undefined, desired), id }))) continue;
        return parts.filter(([, value]) => idText(value) === id).map(([path]) => path);
      }
      return [];
    };
    const paths = await search([Array.isArray(answer) ? answer[0] : answer, desired]);
    if (paths.length > 0 || !type.http.list) return paths;
    const { exchanges } = await this.list(type, desired);
    const items = exchanges.flatMap(({ body }) => [body, ...partsIn(body).map(([, part]) => part)]).filter(Array.isArray).flat() as Json[];
    await search(items.filter((item) => hasMark(item, mark)));
    return [];
  }

  /** Deletes an object, and forgets it once a read agrees. */
  public async remove(made: Made): Promise<Removal> {
    const { type, record } = made;
    if (!record) return { error: made.cause ??= 'Its ID is not known.' };
    if (!type.http.delete && !type.options.delete) return { error: made.cause = 'Its type has no delete.' };
    const { cleanUp } = this.signals;
    const isHurried = [...this.remaining].some(({ isPending }) => isPending);
    const signal = (): AbortSignal => (isHurried ? AbortSignal.any([cleanUp, AbortSignal.timeout(SHORT_DELETE_MS)]) : cleanUp);
    const send = (): Promise<Step<void>> => type.step(signal(), (engine) => engine.delete(record));
    let { error, exchanges } = await send();
    const isAccepted = (): boolean => error === undefined || isSuccess(exchangeOf(exchanges, type.http.delete));
    const unlockedBy = isAccepted() ? undefined : await this.unlock(made, record);
    if (unlockedBy !== undefined) ({ error, exchanges } = await send());
    const read = (): Promise<Reading> => this.read(type, record);
    const emptied = error === undefined ? await this.emptiedIn(made, record) : undefined;
    // A singleton's delete only resets it.
    const isGone = (reading: Reading): boolean => showsGone(reading, isAccepted()) || emptied !== undefined
      || (type.http.singleton === true && error === undefined);
    const after = await (error === undefined ? this.afterDelete.until(read, (reading) => isGone(reading) || !reading.found) : read());
    made.isPending = isAccepted() && after.found !== undefined && !isGone(after);
    if (made.isPending) error = 'The server has accepted the delete, and still has the object. If it needs longer, raise --timeout.';
    if (isGone(after)) this.remaining.delete(made);
    else made.cause = error ?? after.error ?? 'Read still finds it after its delete.';
    if (isGone(after) && partsIn(after.exchange?.body).some(([path]) => path.length > 2)) await this.removeTraces(made, record);
    return { error, unlockedBy, after, emptied };
  }

  /** Deletes children before their parents. An object that could not be deleted may have gone with its parent. */
  public async removeAll(): Promise<void> {
    for (const made of [...this.remaining].reverse()) {
      // A create that gave no answer may have ended by now.
      const isLate = !made.record && await this.locate(made).then(() => made.record !== undefined);
      if (isLate || made.cause === undefined) await this.remove(made);
    }
    for (const made of this.remaining) if (made.record && showsGone(await this.read(made.type, made.record))) this.remaining.delete(made);
  }

  /** The empty lists in the read of a deleted object, if a name that was never used gets the same answer. */
  private async emptiedIn({ type, mark }: Made, record: ObjectRecord): Promise<Path[] | undefined> {
    if (!hasMark(record.id, mark)) return undefined;
    const { exchange, found } = await this.read(type, record);
    const paths = partsIn(found?.unarranged).filter(([, value]) => isEmptyList(value)).map(([path]) => path);
    if (!exchange || paths.length === 0) return undefined;
    const other = [...mark].reverse().join('');
    const renamed = (text: string): string => text.replaceAll(mark, other).replaceAll(mark.toUpperCase(), other.toUpperCase());
    const unused = await this.read(type, newRecord(renamed(record.id), 'created', dict()));
    return isSuccess(unused.exchange) && unused.exchange?.text === renamed(exchange.text) ? paths : undefined;
  }

  /** The answer for a deleted object still describes it, so a type beside it may have its history under the same unique name. */
  private async removeTraces(made: Made, record: ObjectRecord): Promise<void> {
    const segmentsOf = ({ http }: OpenType): string[] => http.delete?.path.split('/') ?? [];
    const own = segmentsOf(made.type);
    for (const type of hasMark(record.id, made.mark) ? this.types.values() : []) {
      const other = segmentsOf(type);
      if (other.length !== own.length || other[1] !== own[1] || other.filter((part, at) => part !== own[at]).length !== 1) continue;
      const trace = { ...made, type, record: newRecord(record.id, 'created', dict()) };
      if (!isSuccess((await this.read(type, trace.record)).exchange)) continue;
      this.remaining.add(trace);
      await this.remove(trace);
    }
  }

  /** Turns off a protection against deletion that the object was made with. */
  private async unlock({ type, desired }: Made, record: ObjectRecord): Promise<string | undefined> {
    const flag = type.shape.properties.find(({ name, shape }) =>
      shape.kind === 'boolean' && type.http.update?.fields?.includes(name) && /delet|destroy|protect/i.test(name));
    if (!flag) return undefined;
    const value = !wordsOf(flag.name).some((word) => /^(protect|prevent|disable|deny|lock)/.test(word));
    const change = { desired: withValue(desired, [flag.name], value) };
    const { error } = await type.step(this.signals.cleanUp, (engine) => engine.update(record, change));
    return error === undefined ? `${flag.attribute} = ${value}` : undefined;
  }
}

/** The provider may not understand the answer yet. Any refusal of the read will do, but only once the server has accepted the delete. */
function showsGone({ value, exchange, found }: Reading, isDeleted = false): boolean {
  if (value === GONE || exchange?.status === 404 || exchange?.status === 410) return true;
  return (isDeleted && isRefusal(exchange)) || (!found && deletionMarkIn(exchange?.body) !== undefined);
}

/** The value by which an API marks an object that it has deleted but still returns. */
export function deletionMarkIn(body: Json | undefined): [Path, Json] | undefined {
  const word = /deleted|removed|trashed|destroyed/i;
  return partsIn(body).find(([path, value]) => typeof value === 'string'
    ? (/^(status|state)$/.test(String(path.at(-1))) && word.test(value)) || (word.test(String(path.at(-1))) && /^[2-9]\d{3}-/.test(value))
    : value === true && word.test(String(path.at(-1))));
}

/** For an object that has no unique word: whether read gives what create was sent and has answered, and more than an ID. */
export function agrees(real: Json | undefined, facts: JsonObject): boolean {
  const shared = Object.keys(facts).filter((key) => isScalar(facts[key]) && isJsonObject(real) && isScalar(real[key]));
  return shared.some((key) => key !== 'id') && shared.every((key) => equalJson(facts[key], valueAt(real, [key])));
}
