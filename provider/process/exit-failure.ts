import { fix, Text, timeLimitFix } from '../core/diagnostic';
import { formatBytes } from '../core/limits';
import { ProcessError } from './process-error';
import { Exit } from './supervise';

const RETRY = fix('retries', 'If the failure is temporary, set `retries`.');
const READ_THE_LOG = ['Look for the cause in its log.', RETRY];

/** What shells mean by these codes. */
const SHELL_CODES: Readonly<Record<number, { meaning: string; fix: Text }>> = {
  126: {
    meaning: 'a program was found but could not be run',
    fix: ['Make the program executable.', fix('ownCommands', 'You can also run it as a `script`.')],
  },
  127: {
    meaning: 'a program was not found',
    fix: ['Install the program named in the log.', fix('ownCommands', 'If it is installed, set PATH in `environment`.')],
  },
};

/** Whether the exit code is one with which a shell says that it could not run a program. */
export function couldNotRunProgram({ exitCode }: ProcessError): boolean {
  return exitCode !== undefined && exitCode in SHELL_CODES;
}

/** Returns `undefined` for success. */
export function exitFailure({ code, signal }: Exit): ProcessError | undefined {
  if (code === 0) return undefined;
  if (code === null) {
    const advice = signal === 'SIGKILL' ? ['Check whether the machine ran out of memory.', RETRY] : READ_THE_LOG;
    return new ProcessError('signal', `was ended by ${signal ?? 'a signal'}`, advice, { started: true });
  }
  const known = SHELL_CODES[code];
  const message = `exited with code ${code}${known ? `, which usually means that ${known.meaning}` : ''}`;
  return new ProcessError('exit', message, known?.fix ?? READ_THE_LOG, { exitCode: code, started: true });
}

export function timedOut(seconds: number): ProcessError {
  const advice = timeLimitFix((limit) => `If it needs longer, raise ${limit}.`);
  return new ProcessError('timeout', `timed out after ${seconds} s`, advice, { started: true });
}

export function overflowed(where: string, maxBytes: number): ProcessError {
  return new ProcessError('overflow', `wrote more than the limit of ${formatBytes(maxBytes)} to ${where}`,
    'Write only the result there, and send logs to standard error.', { started: true });
}
