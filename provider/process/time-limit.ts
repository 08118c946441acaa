import { onAbort } from './abort';
import { timedOut } from './exit-failure';
import { cancelled } from './process-error';

/**
 * Gives `work` a signal that fires when `seconds` have passed or `cancellation` fires, whichever comes first. The signal's `reason` is
 * a `ProcessError` that says which it was. `work` must stop by itself: it is always awaited, so that nothing can overlap it.
 */
export async function withTimeLimit<T>(seconds: number, cancellation: AbortSignal, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(timedOut(seconds)), seconds * 1000);
  const stopListening = onAbort(cancellation, () => controller.abort(cancelled(true)));
  try {
    return await work(controller.signal);
  } finally {
    clearTimeout(timer);
    stopListening();
  }
}
