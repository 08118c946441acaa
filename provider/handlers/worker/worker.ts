import { isUtf8 } from 'node:buffer';
import { Writable } from 'node:stream';
import { BadLine, callNamedBy, idInReply, parseLine, unreadableLine } from './replies';
import { Decimal } from '../../core/decimal';
import { dict, idText, Json, JsonObject } from '../../core/json';
import { writeJson } from '../../core/json-write';
import { formatBytes, MAX_LINE_BYTES, MAX_VALUE_BYTES } from '../../core/limits';
import { ProcessError } from '../../process/process-error';
import { Launch } from '../../process/launch';
import { lineReader } from '../../process/lines';
import { GRACE_MS } from '../../process/process-tree';
import { Redactor } from '../../process/redactor';
import { Exit, supervise, Supervised } from '../../process/supervise';
import { Attempt } from '../handler';
import { excerptOf } from '../printed';

const EXIT_GRACE_MS = 1000;

const LOG_FIX = 'Logs belong on standard error.';
const LONG_LINE = `wrote a line over the limit of ${formatBytes(MAX_VALUE_BYTES)}`;
const LONG_LINE_FIX = 'Give a smaller result, and end each line.';

/** A user's worker, or our host for a module. Node's host has messages go over file descriptor 3, and its standard output is log. */
export type WorkerKind = 'worker' | 'node-host' | 'python-host';

/** How a call ended. */
export interface Outcome {
  /** Empty if there was none. */
  readonly reply: JsonObject;
  readonly failure?: ProcessError;
  /** The last ID that any line reported for the call, also one that had an unknown key. */
  readonly id?: Json;
}

interface Pending {
  readonly attempt: Attempt;
  readonly isCreate: boolean;
  id?: Json;
  /** The call has failed, and stays pending only in case the worker still reports its ID. */
  failure?: ProcessError;
  /** The caller has given up, so the process need not be kept alive for this call. */
  abandoned?: boolean;
  settle(result: JsonObject | ProcessError): void;
}

/** A call in flight. */
export interface Sent {
  readonly outcome: Promise<Outcome>;
  /** Asks the worker to stop it. */
  cancel(): void;
  /** Stops the worker as soon as its other calls allow, since nothing else can stop this one. */
  abandon(): void;
}

/** One long-lived process that answers calls in JSON lines, as `docs/reference/workers.md` describes. */
export class Worker {
  /** Every secret that the process has been given: it may print any of them at any time. */
  public readonly redactor = new Redactor();
  /** The worker takes no more calls. */
  public retired = false;
  /** Resolves when the process has gone, or has failed to start. */
  public readonly ended: Promise<void>;

  private readonly pending = new Map<string, Pending>();
  private readonly started: Promise<Supervised>;
  private calls = 0;
  private lastAttempt?: Attempt;
  private hasExited = false;
  /** Why we stopped the process. */
  private fault?: ProcessError;
  /** The first line of the module's latest uncaught error, redacted. */
  private uncaught?: string;
  /** The latest lines that are not messages. They are logged together, since a chunk may have thousands. */
  private plainLines = '';

  public constructor(launch: Launch, private readonly kind: WorkerKind) {
    const control = kind === 'node-host';
    const [output, errors] = [0, 1].map(() => this.redactor.stream((text) => this.logToAll(text)));
    const lines = lineReader((line, bytes, isCut) => this.receive(line, bytes, isCut), MAX_LINE_BYTES);
    const messages = (chunk: Buffer): void => {
      lines(chunk);
      this.logPlainLines();
    };
    const stdout = control ? output.push : messages;
    this.started = supervise(launch, { stdin: 'pipe', stdout, isPaced: !control, stderr: errors.push, control });
    this.ended = this.started
      .then(async (child) => {
        child.control?.on('data', messages).on('error', () => undefined);
        return crash(await child.ended);
      })
      .catch((error: ProcessError) => error)
      .then((failure) => {
        [output, errors].forEach((stream) => stream.end());
        this.retired = this.hasExited = true;
        // A last reply that lacks its line break may hold an ID.
        messages(Buffer.from('\n'));
        this.pending.forEach(({ settle }) => settle(this.fault ?? failure));
      });
  }

  public send(message: Record<string, Json>, attempt: Attempt): Sent {
    const call = Decimal.from(++this.calls);
    let pending: Pending;
    this.lastAttempt = attempt;
    const outcome = new Promise<Outcome>((resolve) => {
      pending = {
        attempt,
        isCreate: message.event === 'create',
        settle: (result): void => {
          if (!this.pending.delete(call.text)) return;
          this.stopIfUnused();
          const [reply, failure] = result instanceof ProcessError ? [dict<Json>(), result] : [result, undefined];
          resolve({ reply, failure: pending.failure ?? failure, id: pending.id });
        },
      };
      this.pending.set(call.text, pending);
    });
    this.write({ ...message, call });
    return {
      outcome,
      cancel: () => this.write({ cancel: call }),
      abandon: (): void => {
        pending.abandoned = this.retired = true;
        this.stopIfUnused();
      },
    };
  }

  /** The end of its input tells a worker to exit. */
  public async close(): Promise<void> {
    this.retired = true;
    this.withInput((input) => input.end());
    const timer = setTimeout(() => this.stop(), EXIT_GRACE_MS);
    await this.ended;
    clearTimeout(timer);
  }

  private write(message: Record<string, Json>): void {
    this.withInput((input) => input.write(`${writeJson(message)}\n`));
  }

  private withInput(use: (input: Writable) => void): void {
    this.started.then(({ control, stdin }) => use(control ?? stdin as Writable), () => undefined);
  }

  private receive(line: string, bytes: Buffer, isCut: boolean): void {
    const text = line.replace(/^\uFEFF/, '').trim();
    if (!isCut && !text.startsWith('{')) {
      this.plainLines += text && `${text}\n`;
      return;
    }
    this.logPlainLines();
    if (isCut) return this.takeLongLine(line);
    const parsed = parseLine(text, this.kind !== 'worker');
    if (!('message' in parsed)) return this.takeBadLine(parsed, text);
    const { message } = parsed;
    if (typeof message.uncaught === 'string') return this.takeUncaughtError(message.uncaught);

    const call = idText(message.call) ?? '';
    if (!/^[1-9]\d*$/.test(call) || Number(call) > this.calls) {
      return this.takeBadLine({ cause: 'its "call" is not one that was sent' }, text);
    }
    const pending = this.pending.get(call);
    // Decoding has put U+FFFD in place of the invalid bytes, and an ID must never be altered.
    if (pending?.isCreate && idText(idInReply(message))?.includes('\uFFFD') && !isUtf8(bytes)) {
      return this.takeBadLine({ cause: 'it is not valid UTF-8', call }, text);
    }
    if (pending) this.takeMessage(pending, message);
  }

  private takeMessage(pending: Pending, message: JsonObject): void {
    const { log, result, error, stuck } = message;
    pending.id = idInReply(message) ?? pending.id;
    if (this.hasExited) return;
    if (log !== undefined && log !== null) {
      const entry = typeof log === 'string' ? log : writeJson(log);
      pending.attempt.log(this.redactor.text(entry.endsWith('\n') ? entry : `${entry}\n`));
    }
    if (stuck) {
      const fix = 'Await every promise, and catch errors in callbacks, so that the method itself throws.';
      pending.settle(failed(`cannot finish after an uncaught error: ${this.uncaught}`, fix));
    } else if (log === undefined || result !== undefined || error !== undefined) {
      pending.settle(message);
    }
  }

  /** A line that was meant as a reply fails its own call, and any other is log. `text` is absent for a line that is too long. */
  private takeBadLine({ cause, call = '', id }: BadLine, text?: string): void {
    const pending = this.pending.get(call);
    if (pending) pending.id = id ?? pending.id;
    if (this.hasExited) return;
    const attempts = [...this.pending.values()].map(({ attempt }) => attempt);
    if (!pending) {
      const shown = text === undefined || attempts.some(({ sensitive }) => sensitive) ? '' : `: ${this.redactor.text(text)}`;
      return this.logToAll(`Ignored a line that is not a reply (${cause})${shown}\n`);
    }
    const failure = pending.failure ??= text === undefined
      ? failed(LONG_LINE, LONG_LINE_FIX)
      : failed(`wrote a line that is not a reply: ${cause}`, `${excerptOf(this.redactor.text(text), attempts)}${LOG_FIX}`);
    if (pending.isCreate && pending.id === undefined) setTimeout(() => pending.settle(failure), GRACE_MS).unref();
    else pending.settle(failure);
  }

  /** A line that names no call may never end, so nothing else could end the calls that wait behind it. */
  private takeLongLine(start: string): void {
    this.logToAll(`The process ${LONG_LINE}.\n`);
    if (callNamedBy(start) !== undefined) return this.takeBadLine(unreadableLine(start, 'it is too long'));
    this.fault ??= failed(LONG_LINE, LONG_LINE_FIX);
    this.stop();
  }

  /** The module's state may be damaged now, so the calls in flight finish here and new ones go to a new process. */
  private takeUncaughtError(error: string): void {
    const attempts = this.pending.size > 0 ? [...this.pending.values()].map(({ attempt }) => attempt) : [this.lastAttempt as Attempt];
    const shown = attempts.reduce((text, { hide }) => hide(text), this.redactor.text(error));
    const notice = `The module has an uncaught error: ${shown}\n`;
    attempts.forEach((attempt) => attempt.log(notice));
    attempts[0].warn?.('its handler had an error outside the call', notice);
    this.uncaught = shown.split('\n')[0].slice(0, 2000);
    this.retired = true;
    this.stopIfUnused();
  }

  private logPlainLines(): void {
    if (this.plainLines) this.logToAll(this.redactor.text(this.plainLines));
    this.plainLines = '';
  }

  /** Nothing says which call the process's own output belongs to. */
  private logToAll(text: string): void {
    const shown = this.hideFromAll(text);
    if (shown) this.pending.forEach(({ attempt }) => attempt.log(shown));
  }

  private hideFromAll(text: string): string {
    return [...this.pending.values()].reduce((shown, { attempt }) => attempt.hide(shown), text);
  }

  private stopIfUnused(): void {
    if (!this.retired || [...this.pending.values()].some(({ abandoned }) => !abandoned)) return;
    // Closing leaves alone the background processes that its calls have started.
    if (this.uncaught !== undefined && this.pending.size === 0) void this.close();
    else this.stop();
  }

  private stop(): void {
    this.retired = true;
    this.started.then((child) => child.stop(), () => undefined);
  }
}

function crash({ code, signal }: Exit): ProcessError {
  const cause = signal ? `was killed by ${signal}` : `exited with code ${code}`;
  return failed(`${cause} before it answered`, 'It must keep running until its input ends. Its log may say why it did not.');
}

function failed(cause: string, fix: string): ProcessError {
  return new ProcessError('exit', cause, fix, { started: true });
}
