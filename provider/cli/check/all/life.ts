import { echoOf } from './echo';
import { Finding, isFault, Outcome, Stage } from './findings';
import { Input } from './inputs';
import { complaintIn, hasMark, isMarked, isScalar, withValue } from './leaves';
import { agrees, Made, Objects, Reading } from './objects';
import { OpenType, Step } from './project';
import { forAbsence, forEmptied, forId, forMethod, forOutputs, forRequest, forUpdate, inside, overriding, wrapperOf } from './proposals';
import { Sample } from './sample';
import { Exchange, exchangeOf, isRefusal, isSuccess } from './wire';
import { dict, isJsonObject, Json, JsonObject, Path } from '../../../core/json';
import { valueAt } from '../../../core/paths';
import { decide } from '../../../engine/decide';
import { Reconciler } from '../../../engine/reconciler';
import { newRecord, ObjectRecord } from '../../../engine/record';
import { GONE } from '../../../handlers/handler';
import { Addresses } from '../../../rest/addresses';
import { shown as shownUrl } from '../../../rest/client/messages';
import { parametersIn } from '../../../settings/rest/spec';

/** The properties by which a create may find an existing object, and overwrite it. */
const KEYS = ['name', 'key', 'slug', 'username', 'login', 'handle'];

/** One trial: it takes one object from create to delete, and notes what goes wrong and what might correct it. */
export class Life implements Outcome {
  public reached: Stage = 'create';
  public complaint?: string;
  public readonly findings: Finding[] = [];
  public readonly sent = new Set<string>();
  public readonly shown = new Set<string>();
  public readonly notes: string[] = [];
  public made?: Made;
  private readonly type: OpenType;

  /** `changed` has the inputs that earlier trials have updated with the same operation, and gets those of this one. */
  public constructor(private readonly objects: Objects, public readonly sample: Sample, public readonly changed: Set<string>) {
    this.type = sample.inputs.type;
  }

  public get recipe(): Outcome['recipe'] {
    return this.sample.recipe;
  }

  public async run(): Promise<this> {
    let last: Reading | undefined;
    try {
      last = await this.start();
      if (last && this.compare(last)) last = await this.update(last);
      if (last && this.reached === 'update') await this.list();
    } finally {
      if (this.made) await this.remove(last);
    }
    return this;
  }

  /** Creates the object, and gives its first read if that shows it to be ours. */
  public async start(): Promise<Reading | undefined> {
    const { objects, type, type: { http }, sample: { value: desired, mark } } = this;
    if (!await this.isFree()) return undefined;
    // A create may answer with an object that was already there, and without the unique word only the list can tell.
    const older = hasMark(desired, mark) || !http.list ? [] : (await objects.list(type, desired)).value ?? [];
    const step = await this.write((engine) => engine.create({ desired }));
    if (older.some(({ id }) => id === step.value?.id)) {
      this.complaint = '';
      return this.note('sample', 'Create has answered with an object that was already there.');
    }
    const request = exchangeOf(step.exchanges, http.create) ?? (type.options.create ? step.exchanges.filter(isWrite).at(-1) : undefined);
    // A function may have made the object before its last request was refused.
    const writes = type.options.create ? step.exchanges.filter(isWrite) : request ? [request] : [];
    if (!step.value && writes.every(hasNoEffect)) {
      if (request) await this.findRemains(request);
      return this.refused(step, request);
    }

    const made: Made = this.made = { type, mark, desired, origin: request ? `${request.method} ${shownUrl(request.url)}` : 'create' };
    objects.remaining.add(made);
    // The engine has seen that the name was free.
    const isNamed = http.singleton === true || parametersIn(http.create.path).includes('id');
    const answer = inside(request?.body, http.response_key);
    const unique = Object.entries(desired).filter(([, value]) => hasMark(value, mark));
    const isOurs = ({ exchange, found }: Reading): boolean => {
      const real = exchange ? inside(exchange.body, wrapperOf(type, exchange.body, desired)) : found?.unarranged;
      return (found !== undefined || isSuccess(exchange)) && (isNamed || isMarked(exchange?.body ?? real, desired, mark)
        || hasMark(new Addresses(http).of(step.value!.id, desired).id, mark)
        || agrees(real, dict([...Object.entries(desired), ...Object.entries(isJsonObject(answer) ? answer : {}), ...unique])));
    };
    const read = (): Promise<Reading> => objects.read(type, step.value!, 'create');
    let first = step.value && await read();
    const paths = first && isOurs(first) ? [] : await objects.locate(made, request?.body);
    if (first && !isOurs(first) && !made.record) first = await objects.afterWrite.until(read, isOurs, this.lagSeconds);
    // The search may have found it under the same ID, a moment later.
    if (first && made.record?.id === step.value?.id) first = await read();
    const isFound = first !== undefined && isOurs(first);
    if (isFound) made.record = first?.found ?? step.value;
    else if (isNamed && hasMark(step.value?.id, mark)) made.record ??= step.value;

    if (!step.value && !isSuccess(request)) {
      // Without the server's own answer, the create may still be under way.
      const hasEnded = ![0, 502, 504].includes(request?.status ?? 0);
      if (!made.record && hasEnded && await this.isAbsent(isNamed)) objects.remaining.delete(made);
      return this.refused(step, request);
    }
    this.reached = 'find';
    const body = (isFound ? first : made.record && await objects.read(type, made.record))?.exchange?.body;
    if (!isFound) {
      const text = step.error ?? first?.error ?? 'Read does not find the new object under the ID that create gave. Check idProperty.';
      return this.note('id', text, forId(type, paths, body, desired));
    }
    const responseKey = wrapperOf(type, body, desired);
    if (responseKey !== (http.response_key ?? '')) {
      return this.note('wrapper', first?.error ?? 'The object is not where responseKey says.', [{ correction: { responseKey } }]);
    }
    const error = step.error ?? first?.error;
    return error === undefined ? first : this.note('read', error);
  }

  /** A server may store an object before it has checked all of the values, and keep it when it then refuses one. */
  private async findRemains({ method, url }: Exchange): Promise<void> {
    const { objects, type, sample: { value: desired, mark } } = this;
    const items = type.http.list && hasMark(desired, mark) ? (await objects.list(type, desired)).value : undefined;
    if (!items?.some(({ id, real }) => hasMark([id, real], mark))) return;
    objects.remaining.add(this.made = { type, mark, desired, origin: `${method} ${shownUrl(url)}` });
    await objects.locate(this.made);
  }

  private get lagSeconds(): number {
    return Number(this.type.options.readAfterCreateSeconds ?? 0);
  }

  /** A create may overwrite an object that has its name. So a name that is not unique must be seen to be free. */
  private async isFree(): Promise<boolean> {
    const { type, type: { http }, sample: { value, mark, inputs } } = this;
    const named = parametersIn(http.create.path).includes('id')
      ? []
      : [inputs.id ?? [], KEYS.flatMap((key) => inputs.at(key) ?? [])].flat();
    const at = (whole: Json, { steps }: Input): Json => valueAt(whole, steps as Path);
    const fixed = named.filter((input) => (input === inputs.id || !inputs.isAddress(input))
      && isScalar(at(value, input)) && !hasMark(at(value, input), mark));
    if (fixed.length === 0 || http.singleton) return true;
    const items = http.list && (await this.objects.list(type, value)).value;
    const isTaken = (input: Input): boolean => !items || items.some(({ real }) =>
      at(real, input) === null || String(at(real, input)).toLowerCase() === String(at(value, input)).toLowerCase());
    const taken = fixed.find(isTaken);
    if (!taken) return true;
    this.complaint = taken.path;
    this.note('sample', `Its ${taken.path} is not unique, and no list shows that it is free, so create might overwrite an object.`);
    return false;
  }

  /** Whether a create that has failed in doubt is seen to have made nothing. */
  private async isAbsent(isNamed: boolean): Promise<boolean> {
    const { objects, type, sample: { value, mark } } = this;
    const addresses = new Addresses(type.http);
    const address = addresses.of(undefined, value);
    if (isNamed || address.id !== undefined) {
      const id = addresses.id(address);
      const reading = await objects.read(type, newRecord(id, 'created', value));
      return reading.value === GONE || isRefusal(reading.exchange);
    }
    const items = type.http.list && hasMark(value, mark) ? (await objects.list(type, value)).value : undefined;
    return items?.every(({ real }) => !hasMark(real, mark)) === true;
  }

  private refused({ error, exchanges }: Step<unknown>, request: Exchange | undefined): undefined {
    const { type, sample: { mark, value, inputs } } = this;
    if (!request) {
      const name = String(valueAt(value, inputs.id?.steps as Path | undefined ?? []));
      return this.note('absence', error, forAbsence(type, exchangeOf(exchanges, type.http.read), [name, mark]));
    }
    if (request.status === 500 || (isRefusal(request) && request.status !== 405)) {
      this.complaint = request.body === undefined ? request.text : complaintIn(request.body);
    }
    return this.note('sample', error, forRequest(type, this.complaint ?? ''));
  }

  private compare(first: Reading): boolean {
    const { sample } = this;
    this.reached = 'compare';
    for (const input of sample.leaves) {
      const value = valueAt<Json>(sample.value, input.steps as Path);
      if (value !== null) this.judge(input, echoOf(sample, input, value, first));
    }
    return !this.findings.some((finding) => finding.proposals.length > 0 && isFault(finding));
  }

  private judge({ path }: Input, echo: ReturnType<typeof echoOf>): void {
    this.sent.add(path);
    if (echo === 'shown') this.shown.add(path);
    else if (typeof echo === 'object') this.findings.push({ ...echo, stage: this.reached });
  }

  /** Changes one input at a time, and flags last, as one of them may forbid other changes. */
  private async update(first: Reading): Promise<Reading | undefined> {
    const { objects, type, sample, changed } = this;
    const made = this.made!;
    this.reached = 'update';
    if (!type.http.update && !type.options.update) return first;
    const isDoubted = ({ path }: Input): boolean => this.findings.some(({ subject, isRewritten }) => subject === path && isRewritten);
    const isFlag = ({ shape }: Input): number => Number(shape.kind === 'boolean');
    const refusals: [Input, Json, Step<unknown>][] = [];
    let last = first;
    for (const input of sample.leaves.filter((each) => !changed.has(each.path) && !isDoubted(each)).sort((a, b) => isFlag(a) - isFlag(b))) {
      const [before, record, path] = [last, made.record!, input.steps as Path];
      const value = sample.changeOf(input, valueAt(before.found!.unarranged, path) ?? null);
      const desired = withValue(made.desired, path, value ?? null);
      if (value === undefined || decide(record, { desired }, type.policy).action !== 'update') continue;
      const step = await this.write((engine) => engine.update(record, { desired }));
      if (step.error !== undefined) {
        refusals.push([input, value, step]);
        continue;
      }
      const read = (): Promise<Reading> => objects.read(type, step.value!, 'update');
      const isSettled = (now: Reading): boolean => !now.found || echoOf(sample, input, value, now, before) !== 'ignored';
      const now = await objects.afterWrite.until(read, isSettled, this.lagSeconds);
      if (!now.found) return this.lost(input, desired, now);
      const echo = echoOf(sample, input, value, now, before);
      this.judge(input, echo);
      if (echo === 'ignored') this.unchangeable(input, value, `Update has no effect on ${input.path}.`, true);
      if (echo === 'shown' || echo === 'silent') changed.add(input.path);
      // A value that has not arrived must not count as drift in the next update.
      if (echo !== 'ignored') [made.desired, made.record] = [desired, { ...now.found, observed: desired }];
      last = now;
    }
    await this.explain(refusals, last);
    return last;
  }

  /** An update that changes nothing tells a fault of the operation from one of a value. */
  private async explain(refusals: readonly [Input, Json, Step<unknown>][], last: Reading): Promise<void> {
    const { type, type: { http } } = this;
    const { record, desired } = this.made!;
    const isAllRefused = refusals.length > 0 && this.changed.size === 0;
    const same = isAllRefused ? await this.write((engine) => engine.update(record!, { desired })) : undefined;
    if (same?.error !== undefined) {
      const exchange = exchangeOf(same.exchanges, http.update);
      const isEvidence = exchange && (isRefusal(exchange) || exchange.status === 501);
      const real = inside(last.exchange?.body, http.response_key) ?? last.found?.unarranged;
      return this.note('', same.error, isEvidence ? forUpdate(type, exchange, real, desired) : []);
    }
    for (const [input, value, { error, exchanges }] of refusals) {
      this.unchangeable(input, value, error!, isRefusal(exchangeOf(exchanges, http.update)));
    }
  }

  /** An input needs a new object if create takes the very value that update does not. */
  private unchangeable(input: Input, value: Json, text: string, isEvidence: boolean): void {
    const { sample, type } = this;
    const { path } = input;
    const replace = {
      correction: overriding(path, { replace: true }),
      recipe: sample.with(input, value),
      isShownBy: ({ shown }: Outcome) => shown.has(path),
    };
    const proposals = [...forMethod(type, ({ changed }) => changed.has(path) && [...this.changed].every((other) => changed.has(other))),
      ...sample.inputs.isCreated(input) ? [replace] : []];
    const isDoubt = valueAt(sample.recipe.updated, input.steps as Path) === null;
    this.findings.push({ stage: 'update', subject: path, text, isDoubt, proposals: isEvidence ? proposals : [] });
  }

  /** The object is no longer at its ID. Another object may be there later, so the ID must not be used again. */
  private async lost({ path }: Input, desired: JsonObject, now: Reading): Promise<undefined> {
    if (now.value !== GONE) return this.note(path, now.error);
    const made = Object.assign(this.made!, { desired, record: undefined });
    await this.objects.locate(made);
    const proposals = [{ correction: overriding(path, { replace: true }) }];
    return this.note(path, `After an update of ${path}, read no longer finds the object.`, (made as Made).record ? proposals : []);
  }

  private async list(): Promise<void> {
    const { objects, type, type: { http } } = this;
    const { record, desired } = this.made!;
    this.reached = 'list';
    if (!http.list && !type.options.list) return;
    const isSettled = ({ value }: Step<{ id: string }[]>): boolean => value?.some(({ id }) => id === record?.id) !== false;
    const step = await objects.afterWrite.until(() => objects.list(type, desired), isSettled, this.lagSeconds);
    if (step.value && isSettled(step)) return;
    const exchange = exchangeOf(step.exchanges, http.list);
    const isEvidence = (isSuccess(exchange) || isRefusal(exchange)) && !http.read?.in_list && !type.options.list && !type.options.paging;
    this.note('', step.error ?? 'The list does not show the object.', isEvidence ? [{ correction: { listOperation: 'none' } }] : []);
  }

  private async remove(last: Reading | undefined): Promise<void> {
    const { objects, type, type: { http } } = this;
    const made = this.made!;
    if (!objects.remaining.has(made)) return;
    const { error, unlockedBy, after, emptied } = await objects.remove(made);
    if (this.reached !== 'list') return;
    this.reached = 'delete';
    if (unlockedBy !== undefined) this.notes.push(`Delete needs ${unlockedBy}.`);
    if (!http.delete && !type.options.delete) this.notes.push('It has no delete.');
    else if (error !== undefined && objects.remaining.has(made)) return this.note('', error);
    else if (after?.value !== GONE && !http.singleton) {
      const names = [new Addresses(http).of(made.record?.id, made.desired).id, made.mark];
      const proposals = emptied ? forEmptied(emptied, last?.found?.unarranged) : forAbsence(type, after?.exchange, names);
      this.note('absence', after?.error ?? 'Read still finds the object after its delete.', proposals);
    } else if (error !== undefined) this.note('', error);
    this.reached = 'done';
    const proposals = forOutputs(type, inside(last?.exchange?.body, http.response_key));
    if (proposals.length > 0) this.note('outputs', undefined, proposals);
  }

  private write(work: (engine: Reconciler) => Promise<ObjectRecord>): Promise<Step<ObjectRecord>> {
    const { stop, work: signal } = this.objects.signals;
    stop.throwIfAborted();
    return this.type.step(signal, work);
  }

  private note(subject: string, text: string | undefined, proposals: Finding['proposals'] = []): undefined {
    this.findings.push({ stage: this.reached, subject, text, proposals });
    return undefined;
  }
}

/** A 302 or 303 may lead to the new object. */
function hasNoEffect({ status }: Exchange): boolean {
  return status >= 300 && status < 500 && status !== 302 && status !== 303;
}

function isWrite({ method }: Exchange): boolean {
  return method !== 'GET';
}
