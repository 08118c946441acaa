import { Writable } from 'node:stream';
import { Decimal } from '../../core/decimal';
import { isJsonObject, Json, JsonObject } from '../../core/json';
import { parseJson } from '../../core/json-parse';
import { writeJson } from '../../core/json-write';
import { formatBytes, MAX_DEPTH, MAX_VALUE_BYTES } from '../../core/limits';
import { messageOf } from '../../core/diagnostic';
import { ProcessError } from '../../process/process-error';
import { Launch } from '../../process/launch';
import { lineReader } from '../../process/lines';
import { Redactor } from '../../process/redactor';
import { Exit, supervise, Supervised } from '../../process/supervise';
import { Attempt } from '../handler';
import { excerptOf, PRINT_ALLOWANCE } from '../printed';

const EXIT_GRACE_MS = 1000;

/** A line with any other key, such as a misspelt `error`, must not pass for success. */
const REPLY_KEYS = ['call', 'result', 'error', 'outputs', 'log'];

interface Pending {
  readonly attempt: Attempt;
  /** Its caller has given up, so the process need not be kept for it. */
  abandoned?: boolean;
  settle(outcome: JsonObject | ProcessError): void;
}

/** A call in flight. */
export interface Sent {
  readonly outcome: Promise<JsonObject | ProcessError>;
  /** Asks the worker to stop it. */
  cancel(): void;
  /** Stops the worker as soon as its other calls allow, since nothing else can stop this one. */
  abandon(): void;
}

/** One long-lived process that answers calls in JSON lines, as `docs/handlers.md` describes. */
export class Worker {
  /** Every secret that the process has been given: it may print any of them at any time. */
  public readonly redactor = new Redactor();
  /** It takes no more calls. */
  public retired = false;
  /** Resolves when the process has gone, or has failed to start. */
  public readonly ended: Promise<void>;

  private readonly pending = new Map<string, Pending>();
  private readonly started: Promise<Supervised>;
  private calls = 0;
  private fault?: ProcessError;

  /** With `control`, messages go over file descriptor 3, and standard output is log. */
  public constructor(launch: Launch, private readonly control: boolean) {
    const [output, errors] = [0, 1].map(() => this.redactor.stream((text) => this.logToAll(text)));
    const messages = lineReader((line) => this.receive(line), MAX_VALUE_BYTES * PRINT_ALLOWANCE, () => {
      this.breakOff(`wrote a line over the limit of ${formatBytes(MAX_VALUE_BYTES)}`, 'Give a smaller result, and end each line.');
    });
    this.started = supervise(launch, { stdin: 'pipe', stdout: control ? output.push : messages, stderr: errors.push, control });
    this.ended = this.started
      .then(async (child) => {
        child.control?.on('data', messages).on('error', () => undefined);
        return crash(await child.ended);
      })
      .catch((error: ProcessError) => error)
      .then((failure) => {
        [output, errors].forEach((stream) => stream.end());
        this.retired = true;
        this.pending.forEach(({ settle }) => settle(this.fault ?? failure));
      });
  }

  public send(message: Record<string, Json>, attempt: Attempt): Sent {
    const call = Decimal.from(++this.calls);
    let pending: Pending;
    const outcome = new Promise<JsonObject | ProcessError>((resolve) => {
      pending = {
        attempt,
        settle: (result): void => {
          this.pending.delete(call.text);
          this.stopIfAbandoned();
          resolve(result);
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
        this.stopIfAbandoned();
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

  private receive(line: string): void {
    const text = line.replace(/^\uFEFF/, '').trim();
    if (!text.startsWith('{')) return this.logToAll(text && `${this.redactor.text(text)}\n`);
    let message: Json;
    try {
      message = parseJson(text, MAX_DEPTH + 1);
    } catch (error) {
      return this.refuseLine(text, messageOf(error));
    }
    if (!isJsonObject(message) || message.call === undefined) return this.refuseLine(text, 'it has no "call"');
    const stray = Object.keys(message).find((key) => !REPLY_KEYS.includes(key) && !(this.control && key === 'done'));
    if (stray !== undefined) return this.refuseLine(text, `its keys must be among ${REPLY_KEYS.join(', ')}`);
    const call = String(message.call instanceof Decimal || typeof message.call === 'string' ? message.call : '');
    if (!/^[1-9]\d*$/.test(call) || Number(call) > this.calls) return this.refuseLine(text, 'its "call" is not one that was sent');

    const pending = this.pending.get(call);
    const { log, result, error } = message;
    if (log !== undefined && log !== null) {
      const entry = typeof log === 'string' ? log : writeJson(log);
      pending?.attempt.log(this.redactor.text(entry.endsWith('\n') ? entry : `${entry}\n`));
    }
    if (log === undefined || result !== undefined || error !== undefined) pending?.settle(message);
  }

  private refuseLine(line: string, cause: string): void {
    const excerpt = excerptOf(this.redactor.text(line), [...this.pending.values()].map(({ attempt }) => attempt));
    this.breakOff(`wrote a line that is not a reply: ${cause}`, `${excerpt}Logs belong on standard error.`);
  }

  private breakOff(cause: string, fix: string): void {
    this.fault ??= new ProcessError('exit', cause, fix, { started: true });
    this.stop();
  }

  /** Nothing says which call the process's own output belongs to. */
  private logToAll(text: string): void {
    const shown = this.hideFromAll(text);
    if (shown) this.pending.forEach(({ attempt }) => attempt.log(shown));
  }

  private hideFromAll(text: string): string {
    return [...this.pending.values()].reduce((shown, { attempt }) => attempt.hide(shown), text);
  }

  private stopIfAbandoned(): void {
    if (this.retired && [...this.pending.values()].every(({ abandoned }) => abandoned)) this.stop();
  }

  private stop(): void {
    this.retired = true;
    this.started.then((child) => child.stop(), () => undefined);
  }
}

function crash({ code, signal }: Exit): ProcessError {
  const cause = signal ? `was killed by ${signal}` : `exited with code ${code}`;
  return new ProcessError(
    'exit',
    `${cause} before it answered`,
    'It must keep running until its input ends. Its log may say why it did not.',
  );
}
