import { pause } from './abort';
import { Backoff, backoffMs } from './backoff';

const BACKOFF: Backoff = { firstMs: 500, maxMs: 30_000, jitter: 0.25 };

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
