import { setMaxListeners } from 'node:events';

/** Calls `listener` when the signal aborts, or at once if it already has. Returns a function that stops listening. */
export function onAbort(signal: AbortSignal, listener: () => void): () => void {
  // One signal serves every operation in flight, and Node would warn of a leak at the eleventh.
  setMaxListeners(Infinity, signal);
  if (signal.aborted) listener();
  else signal.addEventListener('abort', listener);
  return () => signal.removeEventListener('abort', listener);
}

/** Waits for the given time, or until the signal aborts. */
export async function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await untilAbort(new Promise((resolve) => {
    timer = setTimeout(resolve, milliseconds);
  }), signal);
  clearTimeout(timer);
}

/** Resolves when `promise` settles or the signal aborts, whichever comes first. */
export function untilAbort(promise: Promise<unknown>, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const stopListening = onAbort(signal, resolve);
    void Promise.allSettled([promise]).then(() => {
      stopListening();
      resolve();
    });
  });
}
