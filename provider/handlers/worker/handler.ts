import { workerFor } from './pool';
import { Outcome, Sent, Worker } from './worker';
import { HandlerSpec } from '../../settings/command';
import { dict, Json, JsonObject } from '../../core/json';
import { fix } from '../../core/diagnostic';
import { writeJson } from '../../core/json-write';
import { MAX_VALUE_BYTES } from '../../core/limits';
import { HANDLER_METHODS } from '../../settings/method-table';
import { HANDLER_OVER_SSH } from '../../settings/options';
import { Event, Settings } from '../../settings/settings';
import { onAbort } from '../../process/abort';
import { cancelled, ProcessError } from '../../process/process-error';
import { GRACE_MS } from '../../process/process-tree';
import { retriesFor } from '../../process/retry';
import { resolveSecrets } from '../../process/secrets';
import { withTimeLimit } from '../../process/time-limit';
import { CommandResolver, withDefaults } from '../command-resolver';
import { contextOf } from '../commands';
import {
  afterSuccess, asHandlerError, Attempt, firstLine, GONE, Handler, HandlerError, idOf, onlyId, Reply, Request, withDetails,
} from '../handler';
import { overLimit } from '../printed';

/** The methods that each module has, by its file. A file does not change within a run. */
const described = new Map<string, Json[]>();

/** A worker, or a module, whose host process is a worker. The handler's own variables go to the process, and an object's in each call. */
export class WorkerHandler implements Handler {
  private readonly subject: string;
  private methods?: Json[];

  public constructor(private readonly spec: HandlerSpec, private readonly settings: Settings, private readonly resolver: CommandResolver) {
    this.subject = spec.module === undefined ? 'The worker' : 'The module';
  }

  public async prepare(attempt: Attempt): Promise<void> {
    const key = this.spec.module && this.resolver.digestOf(this.spec);
    if (!key) return;
    try {
      this.methods = described.get(key) ?? (await this.ask({ event: 'describe' }, attempt)).result as Json[];
    } catch (error) {
      throw withDetails(error, { notStarted: true });
    }
    described.set(key, this.methods);
  }

  public can(event: Event): boolean {
    const { isBasic, moduleMethod } = HANDLER_METHODS[event];
    if (!this.methods) return isBasic || this.spec.methods?.includes(event) === true;
    return this.methods.includes(moduleMethod) || (event === 'create' && this.methods.includes('update'));
  }

  public createsByUpdate(): boolean {
    return this.methods?.includes('create') === false;
  }

  public retries(event: Event): number {
    return retriesFor(event, this.spec.retries ?? this.settings.retries);
  }

  public async call(event: Event, request: Request, attempt: Attempt): Promise<Reply> {
    const { idempotencyKey } = request;
    const { result } = await this.ask({ ...contextOf(event, request), ...idempotencyKey !== undefined && { idempotencyKey } }, attempt);
    return replyOf(event, result, this.subject);
  }

  private async ask(message: Record<string, Json>, attempt: Attempt): Promise<JsonObject> {
    const command = this.resolver.command(withDefaults(this.spec, this.settings));
    if (command.ssh) throw new HandlerError(`ssh ${HANDLER_OVER_SSH}`, { fix: '', final: true, notStarted: true });
    let worker: Worker;
    let secrets: Record<string, string>;
    try {
      secrets = await resolveSecrets(command.secrets, attempt.redactor, attempt.signal);
      if (attempt.signal.aborted) throw cancelled(false);
      const own = this.resolver.command({ ...this.spec, working_directory: command.workingDirectory });
      worker = workerFor(own, dict(Object.keys(own.secrets).map((name) => [name, secrets[name]])), this.spec.module !== undefined);
    } catch (error) {
      throw error instanceof ProcessError ? asHandlerError(this.subject, error, attempt) : error;
    }
    Object.values(secrets).forEach((secret) => worker.redactor.add(secret));

    const sent = worker.send({ ...message, environment: command.environment, secrets }, attempt);
    const { reply, failure, id } = await withTimeLimit(command.timeoutSeconds, attempt.signal, (signal) => awaitReply(sent, signal));
    if (failure) throw asHandlerError(this.subject, failure, attempt, { outputs: reportedIn(reply, id) });
    if (reply.error === undefined || reply.error === null) return reply;

    const error = typeof reply.error === 'string' ? reply.error : writeJson(reply.error);
    const done = reply.done === true;
    throw new HandlerError(`${this.subject} failed: ${firstLine(worker.redactor.text(error), attempt)}`, {
      fix: 'Fix the cause, then try again.', outputs: reportedIn(reply, id), done, final: done,
    });
  }
}

/** What a method's result means for its event. */
export function replyOf(event: Event, result: Json | undefined, subject: string): Reply {
  const { returns, moduleMethod } = HANDLER_METHODS[event];
  if (returns === 'nothing') return undefined;
  if (returns === 'outputs') return afterSuccess(() => withinLimit(result), () => idOf(result));
  if (returns === 'boolean' && typeof result !== 'boolean') {
    throw new HandlerError(`${subject} did not say whether the object is ${event}`, {
      fix: fix('definition', `${moduleMethod} must give true or false.`),
    });
  }
  if (event !== 'read') return withinLimit(result);
  if (result === undefined) {
    throw new HandlerError(`${subject} gave no result`, {
      fix: fix('definition', 'Read must give the real value, or null if the object is gone.'),
    });
  }
  return result === null ? GONE : withinLimit(result);
}

/** Resolves only when the call has really ended, so that a retry or the next holder of a lock cannot overlap it. */
async function awaitReply(sent: Sent, signal: AbortSignal): Promise<Outcome> {
  let timer: NodeJS.Timeout | undefined;
  onAbort(signal, () => {
    sent.cancel();
    timer = setTimeout(sent.abandon, GRACE_MS);
  });
  const outcome = await sent.outcome;
  clearTimeout(timer);
  return signal.aborted ? { ...outcome, failure: signal.reason } : outcome;
}

/** The outputs of a call that failed. Where they cannot be kept whole, the ID is kept alone. */
export function reportedIn(reply: JsonObject, id: Json | undefined): Json | undefined {
  const outputs = reply.outputs ?? reply.result;
  return isOverLimit(outputs) || idOf(outputs) !== id ? onlyId(id) : outputs;
}

function isOverLimit(value: Json | undefined): boolean {
  return value !== undefined && Buffer.byteLength(writeJson(value)) > MAX_VALUE_BYTES;
}

function withinLimit(result: Json | undefined): Json | undefined {
  if (isOverLimit(result)) throw overLimit(MAX_VALUE_BYTES);
  return result;
}
