import { pause, untilAbort } from '../../process/abort';

/** Spaces requests evenly, in the order in which they asked. */
export class RateLimit {
  private queue: Promise<unknown> = Promise.resolve();
  private nextAt = 0;

  public constructor(private readonly perSecond: number) {}

  /** Resolves when a request may start, or at the abort. */
  public turn(signal: AbortSignal): Promise<void> {
    this.queue = this.queue.then(async () => {
      while (!signal.aborted && performance.now() < this.nextAt) await pause(Math.ceil(this.nextAt - performance.now()), signal);
      if (!signal.aborted) this.nextAt = performance.now() + 1000 / this.perSecond;
    });
    return untilAbort(this.queue, signal);
  }
}

const limits = new Map<string, RateLimit>();

/** A server counts requests whatever their type, so the types that give one origin the same rate share it. */
export function rateLimitFor(origin: string, perSecond: number): RateLimit {
  const key = `${origin} ${perSecond}`;
  const limit = limits.get(key) ?? new RateLimit(perSecond);
  limits.set(key, limit);
  return limit;
}
