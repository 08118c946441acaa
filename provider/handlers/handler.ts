import { Text } from '../core/diagnostic';
import { dict, idText, isJsonObject, Json, JsonObject, Path } from '../core/json';
import { Event } from '../settings/settings';
import { ProcessError } from '../process/process-error';
import { Redactor } from '../process/redactor';

/** Runs the user's code or requests for an object. Each call is one attempt; the caller locks, retries and formats errors. */
export interface Handler {
  /** For a handler that must start before it knows what it can do. */
  prepare?(attempt: Attempt): Promise<void>;
  can(event: Event): boolean;
  retries(event: Event): number;
  /** Whether the code for create is that of update, which overwrites an object that exists. */
  createsByUpdate?(): boolean;
  /** Create and update return the whole object, as read would, so no read has to check them. */
  readonly repliesWithObject?: boolean;
  /** Rejects with a `HandlerError`. */
  call(event: Event, request: Request, attempt: Attempt): Promise<Reply>;
}

export interface Request {
  /** The event's name for an ephemeral resource or an action, such as `open` or `invoke`. */
  readonly alias?: string;
  readonly id?: string;
  readonly desired: Json;
  readonly previous?: Json;
  /** The keys that an update removes, and that the schema declares as nullable. */
  readonly cleared?: readonly Path[];
  /** The keys of `desired` and `previous` that the user does not set, and that an imported object keeps. */
  readonly kept?: readonly string[];
  /** For read: create has only just made the object. */
  readonly isNew?: boolean;
  readonly outputs?: JsonObject;
  /** The fields that only this event has, such as `filter` for list. */
  readonly fields?: JsonObject;
  /** For list, in a refresh: a part of the list will do. A handler that has pages gives one, and tells `follow` of those after it. */
  readonly page?: { readonly token?: PageToken; follow(tokens: readonly PageToken[]): void };
  /** Secret keys of `desired` that state does not hold. The engine merges them into `desired`. */
  readonly writeOnly?: JsonObject;
  /** Texts in `desired` or `outputs` that may be sensitive, although the settings and the schema do not say so. */
  readonly maybeSensitive?: readonly string[];
  /** For create. It stays the same when a create is repeated, after a failed attempt or a kill. */
  readonly idempotencyKey?: string;
  /** For create: `start` is called just before the handler runs, and `noteId` as soon as it reports an ID. */
  readonly progress?: { start(): void; noteId(id: string, holdsSecret: boolean): void };
  /** For create. Without them, every check is a direct read. */
  readonly findings?: Findings;
}

/** Names a page of a list. Only the handler that gave it can read it. */
export type PageToken = object;

/** What handlers have seen their servers do in this run, and how often. */
export type Findings = Map<string, number>;

export interface Attempt {
  readonly signal: AbortSignal;
  /** Every secret that the attempt resolves is added to it. */
  readonly redactor: Redactor;
  /** Takes text that is redacted already. */
  log(text: string): void;
  /** Like `log`, for a fault that the user should see even if the attempt succeeds. It may come after the attempt has ended. */
  warn?(summary: string, detail: Text, path?: Path): void;
  /** Hides secrets and sensitive values in text that is about to be cut short for a message. */
  hide(text: string): string;
  /** Results may hold sensitive values that are not known yet, so no message may quote one. */
  readonly sensitive: boolean;
  /** Lets a create report its object's ID before it has finished. */
  reportId?(id: string): void;
}

export const GONE = Symbol('gone');

/** The real value from read, outputs (if any) from create and update, a boolean from ready, or `GONE` for no object. */
export type Reply = Json | undefined | typeof GONE;

interface Details {
  /** What to do about it. */
  readonly fix: Text;
  /** The outputs that create or update had reported. If they were unusable, this holds only the `id`. */
  readonly outputs?: Json;
  /** The change itself succeeded, and only its outputs are unusable. */
  readonly done?: boolean;
  /** It is certain that this attempt changed nothing: the user's code never ran, or the server turned the request away. */
  readonly notStarted?: boolean;
  /** The request may have taken effect, and cannot safely be repeated. The engine tells the user to look for the object. */
  readonly mayExist?: boolean;
  /** The exit codes that would have meant "gone", when the command ended with another. */
  readonly goneExitCodes?: readonly number[];
  /** Another attempt could do harm, or cannot help. */
  readonly final?: boolean;
}

/** The message is a sentence without its full stop: `The command exited with code 3`. */
export class HandlerError extends Error {
  public constructor(message: string, public readonly details: Details) {
    super(message);
  }
}

/** `subject` is what failed, such as `The command`. */
export function asHandlerError(subject: string, failure: ProcessError, attempt: Attempt, details: Partial<Details> = {}): HandlerError {
  if (failure.logTail) attempt.log(failure.logTail);
  const { message, fix, started, final } = failure;
  return new HandlerError(`${subject} ${message}`, { fix, notStarted: !started, ...details, ...final && { final } });
}

/** The first line of an error that the user's code gave. The rest goes to the log. */
export function firstLine(text: string, attempt: Attempt): string {
  // The text is hidden before it is split, since a sensitive value may have several lines.
  const [first, ...rest] = attempt.hide(text).split('\n');
  if (rest.length > 0) attempt.log(`${rest.join('\n')}\n`);
  return first.slice(0, 2000);
}

/** The error with more details, if it is a `HandlerError`. */
export function withDetails(error: unknown, details: Partial<Details>): unknown {
  return error instanceof HandlerError ? new HandlerError(error.message, { ...error.details, ...details }) : error;
}

/** The `id` among outputs, if it can be an object's ID. */
export function idOf(outputs: Json | undefined): Json | undefined {
  return isJsonObject(outputs) && idText(outputs.id) !== undefined ? outputs.id : undefined;
}

/** Outputs that hold only this ID. */
export function onlyId(id: Json | undefined): JsonObject | undefined {
  return id === undefined ? undefined : dict([['id', id]]);
}

/** Reads the outputs of a create or update that has succeeded. Unusable ones must neither lose the object nor cause a retry. */
export function afterSuccess<T>(read: () => T, findId?: () => Json | undefined): T {
  try {
    return read();
  } catch (error) {
    throw withDetails(error, { done: true, final: true, ...findId && { outputs: onlyId(findId()) } });
  }
}
