import { pause } from './abort';

const FIRST_PAUSE_MS = 200;
const LONGEST_PAUSE_MS = 10_000;

/** Whether `check` held before the time ran out or the signal fired. `onWait` is called before the first pause. */
export async function poll(check: () => Promise<boolean>, seconds: number, signal: AbortSignal, onWait: () => void): Promise<boolean> {
  const deadline = performance.now() + seconds * 1000;
  for (let delay = FIRST_PAUSE_MS; !await check(); delay = Math.min(delay * 1.5, LONGEST_PAUSE_MS)) {
    const left = deadline - performance.now();
    if (left <= 0) return false;
    if (delay === FIRST_PAUSE_MS) onWait();
    await pause(Math.min(delay, left), signal);
    if (signal.aborted) return false;
  }
  return true;
}
