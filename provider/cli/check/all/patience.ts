import { pause } from '../../../process/abort';

const LEAST_MS = 50;
const LONGEST_PAUSE_MS = 500;

/** Waits for a server that lags. Each wait in vain shortens the next, so that a server without lag is not waited for type after type. */
export class Patience {
  private floorMs = LEAST_MS;

  public constructor(private limitMs: number, private readonly signal: AbortSignal) {}

  /** Gives the last result. `seconds` is a lag that the author has declared. */
  public async until<T>(ask: () => Promise<T>, isSettled: (result: T) => boolean, seconds = 0): Promise<T> {
    const start = Date.now();
    for (let round = 0; ; round++) {
      const result = await ask();
      const waited = Date.now() - start;
      if (isSettled(result)) {
        if (round > 0) this.floorMs = Math.max(this.floorMs, waited * 2);
        return result;
      }
      if (waited >= Math.max(this.limitMs, this.floorMs, seconds * 1000) || this.signal.aborted) {
        this.limitMs /= 2;
        return result;
      }
      await pause(Math.min(LEAST_MS * 2 ** round, LONGEST_PAUSE_MS), this.signal);
    }
  }
}
