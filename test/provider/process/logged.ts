import { Command } from '../../../provider/process/command';
import { run, RunRequest } from '../../../provider/process/run';

/** Runs a command, and adds its log, or that of a secret's command that failed, to the outcome. */
export async function runLogged(command: Command, request: RunRequest) {
  let log = '';
  const keep = (text: string) => {
    log += text;
    request.log(text);
  };
  const outcome = await run(command, { ...request, log: keep });
  return { ...outcome, log: log + (outcome.failure?.logTail ?? '') };
}

/** What a command printed. Throws, with its log, if it failed. */
export function stdoutOf({ failure, stdout, log }: Awaited<ReturnType<typeof runLogged>>): string {
  if (failure) throw new Error(`${failure.message}\n${log}`);
  return stdout.toString();
}
