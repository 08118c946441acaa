import type { IncomingHttpHeaders } from 'node:http';

/** How many more requests a server takes, and when it takes more again. */
export interface Allowance {
  readonly remaining: number;
  readonly resetMs: number;
}

/** For a reset that is missing, or that has been rounded down into the past. */
const UNKNOWN_RESET_MS = 1000;
/** A number of seconds from here on is a time since 1970, and a thousand times as much is one in milliseconds. */
const EPOCH = 1e9;
/** `Date` has whole seconds, so only a greater difference shows that the two clocks disagree. */
const SKEW_MS = 2000;

/** The tightest allowance in the headers `RateLimit`, `RateLimit-*`, `X-RateLimit-*` and `X-Rate-Limit-*`. */
export function allowanceIn({ headers }: { readonly headers: IncomingHttpHeaders }): Allowance | undefined {
  const text = (name: string): string | undefined => headers[name]?.toString();
  const combined = text('ratelimit') ?? '';
  const field = (item: string, names: string): string | undefined => new RegExp(`(?:^|[;,\\s])(?:${names})=([\\d.]+)`).exec(item)?.[1];
  const pairs = [
    [field(combined, 'remaining'), field(combined, 'reset')],
    ...combined.split(',').map((policy) => [field(policy, 'r'), field(policy, 't')]),
    ...['ratelimit', 'x-ratelimit', 'x-rate-limit']
      .map((prefix) => [text(`${prefix}-remaining`), text(`${prefix}-reset-after`) ?? text(`${prefix}-reset`)]),
  ];
  return pairs
    .map(([remaining = '', reset = '']) => ({ remaining: Math.floor(parseFloat(remaining)), resetMs: msUntil(reset, text('date')) }))
    .filter(({ remaining }) => remaining >= 0)
    .sort((one, other) => one.remaining - other.remaining || other.resetMs - one.resetMs)[0];
}

function msUntil(reset: string, date = ''): number {
  const number = Number(reset);
  const now = Math.abs(Date.parse(date) - Date.now()) > SKEW_MS ? Date.parse(date) : Date.now();
  const time = Number.isNaN(number) ? Date.parse(reset) : number * (number < EPOCH * 1000 ? 1000 : 1);
  const ms = number < EPOCH ? time : time - now;
  return ms > 0 ? ms : UNKNOWN_RESET_MS;
}
