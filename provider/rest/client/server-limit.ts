import { allowanceIn } from './allowance';
import { HTTP_BACKOFF, Incoming, isThrottled, retryAfterMs } from './messages';
import { pause, untilAbort } from '../../process/abort';
import { backoffMs } from '../../process/backoff';

/** How long requests wait for the answer that tells them the limit. */
const ANSWER_MS = 500;
/** Terraform starts the provider anew for each phase, and its first request knows no limit. In a window this short, one is left for it. */
const SHORT_WINDOW_MS = 5000;

/** What the server has last said. Times are those of `performance.now`. */
interface Window {
  remaining: number;
  readonly heardAt: number;
  readonly resetAt: number;
}

/** Holds back the requests that one server would refuse, going by its rate-limit headers and its refusals. */
export class ServerLimit {
  /** How many requests have succeeded. */
  public served = 0;

  private queue: Promise<unknown> = Promise.resolve();
  private window?: Window;
  private running = 0;
  private refusals = 0;
  private firstAt?: number;
  private lastAt = 0;
  private hasAnswered = false;
  /** Ends the wait of the next request in line, because another has ended. */
  private wake?: AbortController;

  /** Calls `send` when the server would take it. It does not wait for a reset after `deadline`, so that the server's refusal is seen. */
  public async run(send: () => Promise<Incoming>, signal: AbortSignal, deadline: number): Promise<Incoming> {
    let startedAt: number | undefined;
    this.queue = this.queue.then(async () => {
      for (let ms; !signal.aborted && (ms = this.delay(deadline - Date.now())) > 0;) {
        await untilAbort(pause(Math.ceil(ms), (this.wake = new AbortController()).signal), signal);
        this.wake.abort();
      }
      if (signal.aborted) return;
      this.running++;
      this.lastAt = startedAt = performance.now();
      this.firstAt ??= startedAt;
    });
    await untilAbort(this.queue, signal);
    try {
      const response = await send();
      this.hear(response, startedAt ?? 0);
      return response;
    } finally {
      if (startedAt !== undefined) this.running--;
      this.wake?.abort();
    }
  }

  private delay(msLeft: number): number {
    const { window, running } = this;
    const now = performance.now();
    if (!window) return this.hasAnswered || running === 0 ? 0 : (this.firstAt ?? 0) + ANSWER_MS - now;
    const spare = window.resetAt - window.heardAt <= SHORT_WINDOW_MS ? 1 : 0;
    if (window.remaining - running > spare || window.resetAt - now > msLeft) return 0;
    if (now < window.resetAt) return window.resetAt - now;
    // A reset may free only one request, so one goes ahead and asks.
    return running === 0 ? 0 : this.lastAt + ANSWER_MS - now;
  }

  private hear(response: Incoming, startedAt: number): void {
    const { window } = this;
    const now = performance.now();
    const said = allowanceIn(response);
    const asked = retryAfterMs(response);
    // Answers overtake each other, so only that to a later request can raise what is left.
    const isNews = !window || startedAt >= window.heardAt;
    this.hasAnswered = true;
    if (response.status < 300) this.served++;
    if (isThrottled(response) || (response.status === 503 && asked !== undefined)) {
      const ms = asked ?? (said?.remaining === 0 ? said.resetMs : backoffMs(HTTP_BACKOFF, this.refusals));
      if (isNews) this.refusals++;
      this.window = { remaining: 0, heardAt: now, resetAt: Math.max(now + ms, isNews ? 0 : window.resetAt) };
      return;
    }
    if (isNews) this.refusals = 0;
    if (said) {
      const { remaining, resetMs } = said;
      if (isNews || remaining < window.remaining) this.window = { remaining, heardAt: now, resetAt: now + resetMs };
    } else if (window && startedAt < window.resetAt) {
      window.remaining--;
    } else {
      this.window = undefined;
    }
  }
}

const limits = new Map<string, ServerLimit>();

export function serverLimitFor(origin: string): ServerLimit {
  const limit = limits.get(origin) ?? new ServerLimit();
  limits.set(origin, limit);
  return limit;
}
