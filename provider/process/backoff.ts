/** How the pauses between attempts grow. */
export interface Backoff {
  readonly firstMs: number;
  readonly maxMs: number;
  /** Default: 2. */
  readonly factor?: number;
  /** The fraction by which a pause may be randomly shorter or longer, so that calls that failed together do not retry together. */
  readonly jitter?: number;
}

/** The length of a pause in milliseconds. The first is round 0. */
export function backoffMs({ firstMs, maxMs, factor = 2, jitter = 0 }: Backoff, round: number): number {
  return Math.round(Math.min(firstMs * factor ** round, maxMs) * (1 + jitter * (2 * Math.random() - 1)));
}
