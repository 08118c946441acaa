import { pause } from './abort';
import { Backoff, backoffMs } from './backoff';

const BACKOFF: Backoff = { firstMs: 500, maxMs: 30_000, jitter: 0.25 };

/**
 * How often an event is tried again after it has failed. A create that failed may have made its object, and a second would make another.
 * So a count that is `shared` with other events never applies to create; only the count of that event's `own` command does.
 */
export function retriesFor(event: string, shared: number | undefined, own?: number): number {
  return own ?? (event === 'create' ? 0 : shared ?? 0);
}

/** Makes up to `retries` further attempts. Rejects with the error of the last one, also when aborted while it waits. */
export async function retry<T>(
  retries: number,
  signal: AbortSignal,
  attempt: () => Promise<T>,
  onRetry: (error: unknown, delayMs: number) => void,
): Promise<T> {
  for (let failures = 0; ; failures++) {
    try {
      return await attempt();
    } catch (error) {
      if (!(failures < retries) || signal.aborted) throw error;
      const delayMs = backoffMs(BACKOFF, failures);
      onRetry(error, delayMs);
      await pause(delayMs, signal);
      if (signal.aborted) throw error;
    }
  }
}
