import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';

/** Does not use the provider's process table, which is under test. A zombie counts as ended: in a container, nothing may reap it. */
export function isRunning(pid: string | number): boolean {
  const id = Number(pid);
  if (!Number.isInteger(id) || id <= 1) throw new Error(`"${pid}" is not the ID of a process that a test started.`);
  if (!fs.existsSync('/proc/self')) return /^\s*[^Z\s]/.test(spawnSync('ps', ['-o', 'stat=', '-p', `${id}`], { encoding: 'utf8' }).stdout);
  try {
    return !/\) [ZX] /.test(fs.readFileSync(`/proc/${id}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
