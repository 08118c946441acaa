import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pause } from './abort';
import { Backoff, backoffMs } from './backoff';
import { cancelled } from './process-error';
import { privateDirectory } from './private-directory';
import { identify, isRunning } from './process-table';
import { watchdog } from './watchdog';
import { sha256 } from '../core/sha256';

/** A claim is an empty file named `lock.HOLDER.WATCHDOG.HASH`. Its name holds the data, so it is never seen half written. */
const CLAIM = /^lock\.(\d+-\w*)\.(\d+-\w*)\.([\da-f]{64})$/;

const BACKOFF: Backoff = { firstMs: 7.5, maxMs: 75, jitter: 1 / 3 };

/** Not under TMPDIR, which can differ between processes that must exclude each other. */
export function lockDirectory(): string {
  return privateDirectory(process.getuid ? `/tmp/cdktf-stateful-${process.getuid()}` : join(tmpdir(), 'cdktf-stateful'));
}

/**
 * Takes a lock that is shared between processes, and returns the function that releases it. Each process writes its claim first and then
 * looks for others, so if two compete, at least one sees the other and withdraws. No two processes use the same file name, so removing the
 * claim of a dead process can never remove a live claim.
 */
export async function claim(name: string, signal: AbortSignal): Promise<() => void> {
  const directory = lockDirectory();
  const hash = sha256(name);
  const holder = identify(process.pid);
  const prefix = `lock.${holder}.`;
  watchdog.removeAfterExit(join(directory, prefix));
  const own = `${prefix}${identify(watchdog.start() ?? process.pid)}.${hash}`;
  const release = (): void => rmSync(join(directory, own), { force: true });

  for (let round = 0; !signal.aborted; round++) {
    if (!hasRival(directory, hash, own)) {
      writeFileSync(join(directory, own), '', { mode: 0o600 });
      if (!hasRival(directory, hash, own)) return release;
      release();
    }
    await pause(backoffMs(BACKOFF, round), signal);
  }
  throw cancelled(false);
}

function hasRival(directory: string, hash: string, own: string): boolean {
  return readdirSync(directory).some((file) => {
    const match = CLAIM.exec(file);
    if (!match || match[3] !== hash || file === own) return false;
    // A dead holder's command may run on until its watchdog has stopped it.
    if (isRunning(match[1]) || isRunning(match[2])) return true;
    rmSync(join(directory, file), { force: true });
    return false;
  });
}
