import { pause } from './abort';
import { Backoff, backoffMs } from './backoff';

const BACKOFF: Backoff = { firstMs: 200, maxMs: 10_000, factor: 1.5 };

/** Whether `check` returned true before the time ran out or the signal fired. `onWait` is called before the first pause. */
export async function poll(check: () => Promise<boolean>, seconds: number, signal: AbortSignal, onWait: () => void): Promise<boolean> {
  const deadline = performance.now() + seconds * 1000;
  for (let round = 0; !await check(); round++) {
    const left = deadline - performance.now();
    if (left <= 0) return false;
    if (round === 0) onWait();
    await pause(Math.min(backoffMs(BACKOFF, round), left), signal);
    if (signal.aborted) return false;
  }
  return true;
}
