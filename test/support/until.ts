import { setTimeout as sleep } from 'node:timers/promises';

/** A process that a test expects to be stopped must live longer than `seconds` by itself. */
export async function until(condition: () => unknown, what = String(condition), seconds = 20): Promise<void> {
  const deadline = Date.now() + seconds * 1000;
  while (!condition()) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting until ${what}.`);
    await sleep(10);
  }
}
