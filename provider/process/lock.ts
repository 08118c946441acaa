import { untilAbort } from './abort';
import { cancelled } from './process-error';
import { claim } from './lock-claim';

/** By lock name: settles when the last in line has had its turn. */
const queues = new Map<string, Promise<unknown>>();

/**
 * Runs `work` while no other process of this user, on this machine, runs work under the same name.
 * Within a process, turns go in order of arrival. An abort while waiting rejects with a `ProcessError`.
 */
export async function withLock<T>(name: string | undefined, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
  if (name === undefined) return work();
  const ahead = queues.get(name) ?? Promise.resolve();
  const turn = untilAbort(ahead, signal).then(async () => {
    if (signal.aborted) throw cancelled(false);
    const release = await claim(name, signal);
    try {
      return await work();
    } finally {
      release();
    }
  });
  // One who leaves the line early must not let those behind jump ahead.
  const last: Promise<void> = Promise.allSettled([ahead, turn]).then(() => {
    if (queues.get(name) === last) queues.delete(name);
  });
  queues.set(name, last);
  return turn;
}
