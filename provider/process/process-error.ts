import { Text } from '../core/diagnostic';

export type ProcessErrorKind = 'exit' | 'signal' | 'timeout' | 'cancelled' | 'spawn' | 'overflow' | 'secret';

export interface ProcessErrorDetails {
  readonly exitCode?: number;
  readonly started?: boolean;
  readonly logTail?: string;
  readonly final?: boolean;
}

/** Why a command did not succeed. The message is a clause that follows the command's name: "exited with code 3". */
export class ProcessError extends Error {
  /** Only for the kind `exit`, so that the code of a secret's command is never taken for the command's own. */
  public readonly exitCode?: number;
  /** Whether the user's command started at all, and so may have changed something. */
  public readonly started: boolean;
  /** The redacted end of the log of a secret's command. */
  public readonly logTail?: string;
  /** Whether this failure must not be retried, whatever `retries` says. */
  public readonly final: boolean;

  public constructor(
    public readonly kind: ProcessErrorKind,
    message: string,
    public readonly fix: Text,
    details: ProcessErrorDetails = {},
  ) {
    super(message);
    this.exitCode = details.exitCode;
    this.started = details.started ?? false;
    this.logTail = details.logTail;
    this.final = details.final ?? false;
  }
}

export function cannotStart(cause: string, fix: Text): ProcessError {
  return new ProcessError('spawn', `could not start: ${cause}`, fix);
}

export function cancelled(started: boolean): ProcessError {
  const message = started ? 'was cancelled' : 'was cancelled before it started';
  return new ProcessError('cancelled', message, 'Run it again when you are ready.', { started });
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : undefined;
}
