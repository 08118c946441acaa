import { randomBytes } from 'node:crypto';
import { lstatSync, readdirSync, readFileSync, readlinkSync, rmSync } from 'node:fs';
import { hostname, tmpdir, uptime } from 'node:os';
import { resolve } from 'node:path';
import { identify, isRunning } from './process-table';
import { watchdog } from './watchdog';
import { orElse } from '../core/or-else';
import { sha256 } from '../core/sha256';

/*
 * A run's temporary directory can hold an SSH key. Its watchdog removes it, unless that is killed too. Then a later run does, so the
 * directory's name says whose it is: `cdktf-stateful-run-HOST.BOOT.NAMESPACE.OWNER.WATCHDOG.RANDOM`.
 */

const PREFIX = 'cdktf-stateful-run-';
const NAME = new RegExp(`^${PREFIX}(\\w+)\\.(\\w+)\\.(\\w+)\\.(\\d+-\\w*)\\.(\\d+-\\w*)\\.\\w+$`);

export function newRunDirectoryPath(): string {
  const owners = [process.pid, watchdog.start() ?? process.pid].map(identify);
  return resolve(tmpdir(), PREFIX + [...placeOfProcesses(), ...owners, randomBytes(6).toString('hex')].join('.'));
}

/** Removes this user's directories whose runs are known to have ended. */
export function removeAbandonedDirectories(): void {
  const names = orElse([], () => readdirSync(tmpdir())).filter((name) => name.startsWith(PREFIX));
  for (const name of names) {
    // Another run may be removing it too, and what cannot be removed must not stop this run.
    orElse(undefined, () => {
      const path = resolve(tmpdir(), name);
      const stats = lstatSync(path);
      const isOurs = stats.isDirectory() && stats.uid === (process.getuid?.() ?? stats.uid);
      if (isOurs && hasEnded(name, stats.mtimeMs)) rmSync(path, { recursive: true, force: true });
    });
  }
}

function hasEnded(name: string, changedAt: number): boolean {
  const [, host, boot, namespace, ...owners] = NAME.exec(name) ?? [];
  const own = placeOfProcesses();
  if (host !== own[0]) return false;
  if (boot !== own[1]) return changedAt < Date.now() - uptime() * 1000;
  // A command may use its files until the watchdog has stopped it.
  return namespace === own[2] && !owners.some(isRunning);
}

/** Containers and machines can share a temporary directory, and a process ID means something only where it was given out. */
function placeOfProcesses(): string[] {
  const boot = (): string => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8');
  const namespace = (): string => readlinkSync('/proc/self/ns/pid');
  return [hostname, boot, namespace].map((fact) => sha256(orElse('', fact)).slice(0, 6));
}
