import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { TASKS } from '../classic/tasks';
import { JsonObject } from '../contract/json';
import { parseJson } from '../contract/json-parse';
import { messageOf } from '../contract/problem';
import { HelperTask, JOB_VARIABLE } from '../contract/wiring';

/* What the classic wiring runs, through the launcher in the stack's directory. */

const WATCH_INTERVAL_MS = 200;

function attributesFor(task: HelperTask): JsonObject {
  if (task === 'read') return parseJson((JSON.parse(readFileSync(0, 'utf8')) as { job: string }).job) as JsonObject;
  let encoded = '';
  for (let index = 0; process.env[JOB_VARIABLE + index] !== undefined; index++) {
    encoded += process.env[JOB_VARIABLE + index];
    delete process.env[JOB_VARIABLE + index];
  }
  return parseJson(gunzipSync(Buffer.from(encoded, 'base64')).toString()) as JsonObject;
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}

/** Fires on Ctrl-C, when Terraform kills the launcher to stop it, and when Terraform itself is killed. */
function stopSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => controller.abort());
  const launcher = Number(process.env.STATEFUL_JOB_LAUNCHER_PID ?? process.ppid);
  const terraform = Number(process.env.STATEFUL_JOB_TERRAFORM_PID);
  setInterval(() => {
    if (process.ppid !== launcher || (terraform > 1 && !isAlive(terraform))) controller.abort();
  }, WATCH_INTERVAL_MS).unref();
  return controller.signal;
}

async function main(task: string): Promise<void> {
  if (!Object.hasOwn(TASKS, task)) throw new Error('This program is part of a synthesized stack. Terraform runs it; you need not.');
  // `external` takes standard output as the result, and keeps all of standard error in memory.
  const live = task !== 'read';
  const log = (text: string): void => void (live && process.stdout.write(text));
  const result = await TASKS[task as HelperTask](attributesFor(task as HelperTask), { signal: stopSignal(), live, log });
  if (result) process.stdout.write(result);
}

// Once Terraform is gone no one reads these, and the command must still be stopped in good order.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

main(process.argv[2]).catch((error: unknown) => {
  process.stderr.write(`\n${messageOf(error)}\n`);
  process.exitCode = 1;
});
