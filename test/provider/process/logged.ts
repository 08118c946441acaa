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
