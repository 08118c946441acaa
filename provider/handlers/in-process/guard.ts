import { AsyncLocalStorage } from 'node:async_hooks';
import { format } from 'node:util';
import { describeError } from '../thrown';

/** A call into the author's code that is still running. */
export interface RunningCall {
  log(text: string): void;
  /** Receives an error that no call caught. */
  uncaught(text: string): void;
}

const current = new AsyncLocalStorage<RunningCall>();
const running = new Set<RunningCall>();

/** What `work` prints through `console` goes to the log of this call, once the process is guarded. */
export async function runAs<T>(call: RunningCall, work: () => Promise<T>): Promise<T> {
  running.add(call);
  try {
    return await current.run(call, work);
  } finally {
    running.delete(call);
  }
}

/**
 * Stops the author's code from printing unredacted text, and from ending the process with an uncaught error. `log` receives output that
 * belongs to no call.
 */
export function guardProcess(log: (text: string) => void): void {
  const owner = (): RunningCall | undefined => {
    const call = current.getStore();
    return call && running.has(call) ? call : undefined;
  };
  // `console.table` and `console.trace` print through these methods, so they are covered too.
  for (const level of ['log', 'info', 'debug', 'warn', 'error', 'dir'] as const) {
    console[level] = (...values: unknown[]): void => (owner() ?? { log }).log(format(...level === 'dir' ? values.slice(0, 1) : values));
  }
  // Node sends unhandled rejections here too. To exit would lose the objects that the other calls are making.
  process.on('uncaughtException', (error) => {
    const text = describeError(error);
    const call = owner() ?? [...running][0];
    if (call) call.uncaught(text);
    else log(`An error was not caught: ${text}`);
  });
}
