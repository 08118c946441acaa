import { isAlive } from '../../../process/process-table';
import { TERRAFORM_PID } from '../../../process/terraform-process';

export const WATCH_INTERVAL_MS = 100;

/** Calls `stop` on Ctrl-C, and when Terraform is killed. */
export function onStop(stop: () => void): void {
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, stop);
  setInterval(() => isAlive(TERRAFORM_PID) || stop(), WATCH_INTERVAL_MS).unref();
}
