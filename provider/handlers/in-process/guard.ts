import { AsyncLocalStorage } from 'node:async_hooks';
import { format } from 'node:util';
import { describeError } from '../thrown';

/** A call of the author's code that has not ended. */
export interface RunningCall {
  log(text: string): void;
  /** Hears of an error that no call caught. */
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

/** Keeps the author's code from writing past redaction, and from ending the process. `log` takes what belongs to no call. */
export function guardProcess(log: (text: string) => void): void {
  const owner = (): RunningCall | undefined => {
    const call = current.getStore();
    return call && running.has(call) ? call : undefined;
  };
  // `console.dir`, `table` and `trace` print through these, but for `dir`.
  for (const level of ['log', 'info', 'debug', 'warn', 'error', 'dir'] as const) {
    console[level] = (...values: unknown[]): void => (owner()?.log ?? log)(format(...level === 'dir' ? values.slice(0, 1) : values));
  }
  // Node sends unhandled rejections here too. To exit would lose the objects that the other calls are making.
  process.on('uncaughtException', (error) => {
    const text = describeError(error);
    const call = owner() ?? [...running][0];
    if (call) call.uncaught(text);
    else log(`An error was not caught: ${text}`);
  });
}
