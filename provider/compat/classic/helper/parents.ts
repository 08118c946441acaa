import { isAlive } from '../../../process/process-table';

export const WATCH_INTERVAL_MS = 100;

/** The launcher, which is the shell script that Terraform runs, passes on the process ID of its own parent. */
export function terraformPid(): number {
  return Number(process.env.STATEFUL_JOB_TERRAFORM_PID ?? 0);
}

/** Calls `stop` on Ctrl-C, and when Terraform is killed. */
export function onStop(stop: () => void): void {
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, stop);
  const terraform = terraformPid();
  setInterval(() => terraform > 0 && !isAlive(terraform) && stop(), WATCH_INTERVAL_MS).unref();
}
