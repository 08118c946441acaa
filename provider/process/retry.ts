import { pause } from './abort';

const FIRST_DELAY_MS = 500;
const MAX_DELAY_MS = 30_000;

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
      // The jitter keeps objects that failed together from coming back together.
      const delayMs = Math.round(Math.min(FIRST_DELAY_MS * 2 ** failures, MAX_DELAY_MS) * (0.75 + Math.random() / 2));
      onRetry(error, delayMs);
      await pause(delayMs, signal);
      if (signal.aborted) throw error;
    }
  }
}
