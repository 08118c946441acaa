import { codeOf } from '../process/failure';
import { findProcess, HAS_PROC } from '../process/process-table';

export const WATCH_INTERVAL_MS = 100;

export function isAlive(pid: number): boolean {
  // In a container, nothing may reap a process that has ended.
  if (HAS_PROC) return findProcess(pid)?.zombie === false;
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}

/** Calls `stop` on Ctrl-C, and when Terraform is killed. */
export function onStop(stop: () => void): void {
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, stop);
  const terraform = Number(process.env.STATEFUL_JOB_TERRAFORM_PID);
  setInterval(() => terraform > 0 && !isAlive(terraform) && stop(), WATCH_INTERVAL_MS).unref();
}
