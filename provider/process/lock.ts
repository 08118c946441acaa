import { untilAbort } from './abort';
import { cancelled } from './process-error';
import { claim } from './lock-claim';

/** For each lock name, a promise that settles when the last queued caller has finished. */
const queues = new Map<string, Promise<unknown>>();

/**
 * Runs `work` while no other process of this user, on this machine, runs work under the same name.
 * Within a process, callers run in order of arrival. An abort while waiting rejects with a `ProcessError`.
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
  // A caller that is cancelled while it waits must not let later callers run before the current holder has finished.
  const last: Promise<void> = Promise.allSettled([ahead, turn]).then(() => {
    if (queues.get(name) === last) queues.delete(name);
  });
  queues.set(name, last);
  return turn;
}
