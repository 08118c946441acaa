import { Command } from './command';
import { execute, notRun } from './execute';
import { Outcome } from './execution';
import { Redactor } from './redactor';
import { resolveSecrets } from './secrets';

export interface RunRequest {
  /** Standard input. */
  input: string;
  /** Environment variables that override the command's `environment` and `secrets`. */
  variables?: Record<string, string>;
  /** Variable name → the content of a private file, whose path the variable holds. */
  files?: Record<string, string>;
  /** The variable that holds the path of a private, empty file. It is read back, also after a failure. */
  outputFile?: string;
  /** Gets the `id` in the output file, while a command on this machine still runs. */
  reportId?(id: string): void;
  /** Whether standard output is the command's result. If not, it goes to the log. */
  captureStdout: boolean;
  /** The limit of captured standard output, and of the output file. A command that exceeds it fails. */
  maxBytes: number;
  /** Gets redacted text as it comes. */
  log(text: string): void;
  /** Resolved secrets are added to it. `stdout` and `output` are left for the caller to redact. */
  redactor: Redactor;
  signal: AbortSignal;
}

/** Makes one attempt, and looks up the secrets again for it. If the command fails, the promise resolves with that failure. */
export async function run(command: Command, request: RunRequest): Promise<Outcome> {
  const { redactor, signal } = request;
  let secrets: Record<string, string>;
  try {
    secrets = await resolveSecrets(command.secrets, redactor, signal);
  } catch (error) {
    return notRun(error);
  }

  const stdout = redactor.stream(request.log);
  const stderr = redactor.stream(request.log);
  const outcome = await execute(command, {
    ...request,
    variables: { ...secrets, ...request.variables },
    stdout: request.captureStdout ? undefined : stdout.push,
    stderr: stderr.push,
    resolveSecrets: (sources, until) => resolveSecrets(sources, redactor, until),
  });
  stdout.end();
  stderr.end();
  return outcome;
}
