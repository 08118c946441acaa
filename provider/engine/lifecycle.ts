import { Advice } from './advice';
import { Caller, OperationError, runAttempts } from './attempts';
import { expectObject, idIn, Kind } from './kinds';
import { Redactions } from './redact';
import { Sensitivity } from './sensitivity';
import { poll } from '../process/poll';
import { DEFAULT_TIMEOUT_SECONDS } from '../settings/command';
import { dict, Json, JsonObject, leafTexts } from '../core/json';
import { DiagnosticError, messageOf, textOf, timeLimitFix } from '../core/diagnostic';
import { Event } from '../settings/settings';
import { HandlerFacts } from '../handlers/facts';
import { afterSuccess, Attempt, GONE, Handler, Reply, Request } from '../handlers/handler';
import { withLock } from '../process/lock';
import { Redactor } from '../process/redactor';

/** The object that a lifecycle works on, and the run that it is part of. */
export interface Subject extends Caller {
  readonly kind: Kind;
  readonly facts: HandlerFacts;
  readonly lockName?: string;
  readonly waitsUntilGone?: boolean;
  /** How long to wait for an object to be ready, or gone. */
  timeoutSeconds?(event: Event): number | undefined;
}

const DEFAULT_LAG_SECONDS = 10;

/** Runs single events as docs/reference/contract.md describes, with locks, retries, waits and redaction. It knows nothing of state. */
export class Lifecycle {
  private readonly secrets = new Redactor();
  public readonly redactions = new Redactions(this.secrets);
  /** The write-only texts that an event has been given so far, each with the name of its property. */
  public readonly writeOnly = new Map<string, string>();

  public constructor(private readonly handler: Handler, private readonly subject: Subject) {}

  public get name(): string {
    return this.subject.name;
  }

  public get sensitivity(): Sensitivity {
    return this.subject.sensitivity;
  }

  public get advice(): Advice {
    return this.subject.advice;
  }

  public get facts(): HandlerFacts {
    return this.subject.facts;
  }

  public get repliesWithObject(): boolean {
    return this.handler.repliesWithObject === true;
  }

  public get lagSeconds(): number {
    return this.facts.lagSeconds ?? DEFAULT_LAG_SECONDS;
  }

  public get signal(): AbortSignal {
    return this.subject.signal;
  }

  public log(text: string): void {
    this.subject.log(text);
  }

  /** A listed object, in the form that `read` gives. */
  public asRead(listed: JsonObject, desired: Json): JsonObject {
    return expectObject(this.subject.kind.accept(listed, desired));
  }

  /** Whether the text holds a secret that an event has been given so far. */
  public holdsSecret(text: string): boolean {
    return this.secrets.output(text).secrets.length > 0;
  }

  /** Starts the handler. Call it before `can`, because a module or a worker must be running to say which methods it has. */
  public async prepare(): Promise<this> {
    const work = this.handler.prepare?.bind(this.handler);
    if (work) await runAttempts({ event: 'start', request: { desired: null }, retries: 0, work }, this.subject, this.secrets);
    return this;
  }

  public can(event: Event): boolean {
    return this.handler.can(event);
  }

  /** Whether create would overwrite an object that read can find beforehand, and that delete would later remove. */
  public get mayOverwrite(): boolean {
    return (['create', 'read', 'delete'] as const).every((event) => this.can(event)) && this.handler.createsByUpdate?.() === true;
  }

  /** Runs create or update, and gives the outputs that it reported. */
  public change(event: 'create' | 'update', request: Request): Promise<JsonObject | undefined> {
    return this.locked(async () => {
      request.progress?.start();
      const outputs = await this.perform(event, request, (reply) => afterSuccess(() => this.outputsOf(reply, request)));
      this.noteId(request, idIn(outputs));
      if (!this.can('ready')) return outputs;
      try {
        const id = await this.idAfterChange(request, idIn(outputs));
        const made = { ...request, id, idempotencyKey: undefined, outputs: Object.assign(dict<Json>(), request.outputs, outputs) };
        await this.pollReady(made);
      } catch (error) {
        throw new OperationError(`${this.name}: not ready after ${event}`, textOf(error), outputs, true);
      }
      return outputs;
    });
  }

  public waitUntilReady(request: Request): Promise<void> {
    return this.locked(() => this.pollReady(request));
  }

  /** `mayBeNew` says that the object may not have been created yet. An error then explains how to report that it does not exist. */
  public read(request: Request, mayBeNew = false): Promise<Json | typeof GONE> {
    return this.locked(() => this.readUnlocked(request, mayBeNew));
  }

  /** Gives `false` if there was nothing to delete. */
  public delete(request: Request): Promise<boolean> {
    return this.locked(async () => {
      let existed: boolean;
      try {
        existed = await this.perform('delete', request, (reply) => reply !== GONE);
      } catch (error) {
        const gone = this.can('read') && !this.subject.signal.aborted && await this.readUnlocked(request).catch(() => null) === GONE;
        if (!gone) throw error;
        this.subject.log('Delete failed, but read says that the object is gone.\n');
        return false;
      }
      if (this.subject.waitsUntilGone && this.can('read')) {
        await this.waitUntil('gone', async () => await this.readUnlocked(request) === GONE);
      }
      return existed;
    });
  }

  /** Runs a method that changes nothing. `accept` checks its result, and gets a function that hides secrets and sensitive values. */
  public ask<T>(event: Event, request: Request, accept: (reply: Json | undefined, hide: Attempt['hide']) => T): Promise<T> {
    return this.locked(() => this.perform(event, request, (reply, { hide }) => accept(reply === GONE ? null : reply, hide)));
  }

  private pollReady(request: Request): Promise<void> {
    return this.waitUntil('ready', () => this.perform('ready', request, (reply) => reply === true));
  }

  private noteId({ progress }: Request, id: string | undefined): void {
    if (id !== undefined) progress?.noteId(id, this.holdsSecret(id));
  }

  /** An update may have moved the object to the ID that it reported. */
  private async idAfterChange(request: Request, reported: string | undefined): Promise<string | undefined> {
    if (request.id === undefined || reported === undefined || reported === request.id) return request.id ?? reported;
    return !this.can('read') || await this.readUnlocked(request) === GONE ? reported : request.id;
  }

  private async waitUntil(state: 'ready' | 'gone', check: () => Promise<boolean>): Promise<void> {
    const { signal, log } = this.subject;
    const seconds = this.subject.timeoutSeconds?.(state === 'ready' ? 'ready' : 'delete') ?? DEFAULT_TIMEOUT_SECONDS;
    if (await poll(check, seconds, signal, () => log(`Waiting until it is ${state}.\n`))) return;
    const cause = signal.aborted ? 'The wait was cancelled' : `The wait timed out after ${seconds} s`;
    const longer = timeLimitFix((limit) => `If it needs longer, raise ${limit}.`);
    throw new DiagnosticError(
      `${this.name}: not ${state}`,
      this.advice.applicable([`${cause}, and the object is still not ${state}. Check the object.`, longer]),
    );
  }

  private readUnlocked(request: Request, mayBeNew = false): Promise<Json | typeof GONE> {
    const accept = (reply: Reply): Json | typeof GONE =>
      (reply === GONE ? GONE : this.clean(this.subject.kind.accept(reply ?? null, request.desired), request));
    return this.perform('read', request, accept, mayBeNew);
  }

  /** The ID is kept byte for byte: with any change, it would no longer name the object. */
  private outputsOf(reply: Reply, request: Request): JsonObject | undefined {
    if (reply === undefined || reply === null || reply === GONE) return undefined;
    const report = expectObject(reply);
    const id = idIn(report);
    const outputs = this.clean(report, request, id) as JsonObject;
    if (id === undefined) return outputs;
    const { secrets } = this.secrets.output(id);
    if (secrets.length > 0 && id !== request.id) {
      this.subject.warn?.(`${this.name}: its ID holds a secret`, `The ID contains the value of ${secrets.join(', ')}. It is stored as it `
      + 'was reported, so that value is now in state and in Terraform\'s output. Change the secret, or report another ID.');
    }
    return Object.assign(outputs, { id: report.id });
  }

  /**
   * Redacts and normalises a result for state. An output that state has already stays as it is, even if a rotated secret matches it.
   * That does not hold beside a write-only value, which an earlier release may have stored.
   */
  public clean(value: Json, { id, desired, outputs }: Request, reportedId?: string): Json {
    const stored = this.writeOnly.size === 0 ? outputs : undefined;
    return this.redactions.fitForState(value, [id ?? null, reportedId ?? null, desired, stored ?? null]);
  }

  private async locked<T>(work: () => Promise<T>): Promise<T> {
    const { name, lockName, signal } = this.subject;
    try {
      return await withLock(lockName, signal, work);
    } catch (error) {
      if (error instanceof DiagnosticError) throw error;
      const what = signal.aborted ? 'stopped while waiting for' : 'cannot take';
      throw new DiagnosticError(`${name}: ${what} the lock "${lockName}"`, messageOf(error));
    }
  }

  private perform<T>(event: Event, request: Request, accept: (reply: Reply, attempt: Attempt) => T, mayBeNew = false): Promise<T> {
    for (const [key, value] of Object.entries(request.writeOnly ?? {})) leafTexts(value).forEach((text) => this.writeOnly.set(text, key));
    this.writeOnly.forEach((name, text) => this.secrets.add(text, name));
    const whole = request.writeOnly ? { ...request, desired: Object.assign(dict<Json>(), request.desired, request.writeOnly) } : request;
    return runAttempts({
      event,
      request,
      mayBeNew,
      // A refresh has direct reads to fall back on.
      retries: request.page ? 0 : this.handler.retries(event),
      reportId: event === 'create' && request.progress ? (id): void => this.noteId(request, id) : undefined,
      outputsOf: (outputs) => this.outputsOf(outputs, request),
      work: async (attempt) => accept(await this.handler.call(event, whole, attempt), attempt),
    }, this.subject, this.secrets);
  }
}
