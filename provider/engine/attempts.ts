import { Advice } from './advice';
import { idIn } from './kinds';
import { redacted } from './redact';
import { Sensitivity } from './sensitivity';
import { Transcript } from './transcript';
import { DiagnosticError, messageOf, paragraphs, Text } from '../core/diagnostic';
import { Json, JsonObject, Path } from '../core/json';
import { orElse } from '../core/or-else';
import { Attempt, HandlerError, Request } from '../handlers/handler';
import { Redactor, SHORTEST_HIDDEN } from '../process/redactor';
import { retry } from '../process/retry';
import { Event } from '../settings/settings';

/** The object that attempts are made for, and where their logs and warnings go. */
export interface Caller {
  /** Names it in messages. */
  readonly name: string;
  readonly signal: AbortSignal;
  /** The user sees the log as it comes, so an error need not repeat its end. */
  readonly live?: boolean;
  readonly sensitivity: Sensitivity;
  /** The values of the sensitive variables in its commands' environment. */
  readonly sensitiveValues?: readonly string[];
  /** A paragraph for the end of each error. */
  readonly footnote?: string;
  readonly advice: Advice;
  log(text: string): void;
  warn?(summary: string, detail: Text, path?: Path): void;
}

export interface Operation<T> {
  readonly event: Event | 'start';
  readonly request: Request;
  readonly retries: number;
  /** The object may not have been created yet. An error then explains how to report that it does not exist. */
  readonly mayBeNew?: boolean;
  readonly reportId?: Attempt['reportId'];
  /** Makes the outputs of a failed attempt fit for state. It throws if they are unusable. */
  outputsOf?(outputs: Json | undefined): JsonObject | undefined;
  work(attempt: Attempt): Promise<T>;
}

/** The error that the engine throws when an event has failed and will not be retried. Handlers throw `HandlerError` for each attempt. */
export class OperationError extends DiagnosticError {
  /** `outputs` is what the event had reported. `done` says that the change was made, and only its outputs or its wait failed. */
  public constructor(summary: string, detail: Text, public readonly outputs?: JsonObject, public readonly done = false) {
    super(summary, detail);
  }
}

/** For an error that is not the handler's, such as a script that is missing. */
const UNEXPECTED: HandlerError['details'] = { fix: '', final: true, notStarted: true };

const MAY_HAVE_RUN = 'It may have taken effect, so it was not sent again. If the object exists, import or delete it before you apply.';
const MAY_EXIST = 'Create may have made something, and it reported no ID. Check for that before you apply again.';

/** Runs an operation with its retries, hides secrets and sensitive values in what it says, and words its failure. */
export async function runAttempts<T>(operation: Operation<T>, caller: Caller, secrets: Redactor): Promise<T> {
  const { event, request, retries, mayBeNew, reportId, outputsOf, work } = operation;
  const { name, signal, live, sensitivity, sensitiveValues = [], advice, footnote, log } = caller;
  const hidden = new Redactor(secrets);
  sensitivity.textsIn(request).concat(sensitiveValues).filter((text) => text.length >= SHORTEST_HIDDEN).forEach((text) => hidden.add(text));
  const hide = (text: string): string => hidden.text(secrets.text(text));
  const warn = (summary: string, detail: Text, path?: Path): void => caller.warn?.(`${name}: ${summary}`, redacted(detail, hide), path);
  let attempts = 0;
  let hasStarted = false;

  const attempt = async (): Promise<{ result: T } | { final: OperationError }> => {
    attempts++;
    const transcript = new Transcript(hidden, log);
    try {
      const sensitive = sensitivity.coversAnything || sensitiveValues.length > 0 || Boolean(request.maybeSensitive?.length);
      const result = await work({ signal, redactor: secrets, log: transcript.add, hide, warn, sensitive, reportId });
      transcript.close();
      return { result };
    } catch (error) {
      const { fix, outputs, done, goneExitCodes, final, notStarted, mayExist } = error instanceof HandlerError ? error.details : UNEXPECTED;
      const said = `${messageOf(error)}${attempts > 1 ? ` (attempt ${attempts})` : ''}`;
      const cause = said.endsWith('.') ? said : `${said}.`;
      const tail = transcript.close();
      const hint = mayBeNew && goneExitCodes?.[0] !== undefined
        && `Read also runs before the object is created. If it does not exist, exit with code ${goneExitCodes[0]} (goneExitCodes).`;
      const reported = orElse<JsonObject | undefined>(undefined, () => outputsOf?.(outputs));
      hasStarted ||= !notStarted;
      const isUntracked = event === 'create' && hasStarted && idIn(reported) === undefined;
      const fixes = [advice.applicable(redacted(fix, (text) => secrets.text(text))), mayExist && MAY_HAVE_RUN];
      const detail = paragraphs(hide(cause), !live && tail, hint, fixes, isUntracked && !mayExist && MAY_EXIST, footnote);
      const summary = `${name}: ${request.alias ?? event} failed`;
      const failure = new OperationError(summary, detail, reported, done);
      // A second create would lose track of the object that the first one made.
      if (final || (event === 'create' && idIn(failure.outputs) !== undefined)) return { final: failure };
      throw failure;
    }
  };

  const outcome = await retry(retries, signal, attempt, (_error, delayMs) => {
    log(`Attempt ${attempts} to ${event} failed; trying again in ${(delayMs / 1000).toFixed(1)} s.\n`);
  });
  if ('final' in outcome) throw outcome.final;
  return outcome.result;
}
