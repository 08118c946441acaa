import type { IncomingHttpHeaders } from 'node:http';
import { allowanceIn } from './allowance';
import { TlsSettings } from './trust';
import { Backoff } from '../../process/backoff';
import { HandlerError } from '../../handlers/handler';

export interface Outgoing {
  readonly method: string;
  readonly url: URL;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string;
}

export interface Incoming {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly body: Buffer;
  /** Where it came from, after redirects. */
  readonly url: URL;
  /** Redirects led through another origin, so the request had no credentials. */
  readonly isAnonymous?: boolean;
}

export interface Transport {
  readonly signal: AbortSignal;
  readonly maxBytes: number;
  readonly tls?: TlsSettings;
  /** The API makes changes with GET, so that is no safer to repeat than POST. */
  readonly changesWithGet?: boolean;
}

export function isChange(method: string, { changesWithGet }: Transport): boolean {
  return method !== 'GET' || changesWithGet === true;
}

/** How far a failed request got. */
export interface Progress {
  mayHaveArrived: boolean;
  /** The response without its body, if only that failed. */
  head?: Incoming;
}

export const NOT_FOUND: readonly number[] = [404, 410];

export function isNotFound(response: Incoming, statuses = NOT_FOUND): boolean {
  return statuses.includes(response.status) && !isThrottled(response);
}

/** Some APIs answer 403 in place of 429. */
export function isThrottled(response: Incoming): boolean {
  const { status } = response;
  return status === 429 || (status === 403 && (allowanceIn(response)?.remaining === 0 || retryAfterMs(response) !== undefined));
}

/** Formats a URL for a message. The query is left out, because it may hold a token. */
export function shown(url: URL): string {
  return url.origin + url.pathname;
}

export function linkIn({ headers, url }: Incoming, header: string): URL | undefined {
  const link = headers[header];
  return typeof link === 'string' && link !== '' && URL.canParse(link, url.href) ? new URL(link, url) : undefined;
}

/** The pauses between requests, unless the server asks for longer ones. */
export const HTTP_BACKOFF: Backoff = { firstMs: 250, maxMs: 10_000, jitter: 0.25 };

export function retryAfterMs({ headers: { 'retry-after': text } }: Incoming): number | undefined {
  if (!text) return undefined;
  const delay = /^[\d.]+$/.test(text) ? Number(text) * 1000 : Date.parse(text) - Date.now();
  return Number.isNaN(delay) ? undefined : Math.max(delay, 0);
}

export function fitsHeader(value: string): boolean {
  return /^[\t\x20-\x7e\x80-\xff]*$/.test(value);
}

/** `source` is what the user must correct if the value does not fit. */
export function headerValue(name: string, value: string, source: 'attribute' | 'value'): string {
  if (fitsHeader(value)) return value;
  throw new HandlerError(`The header ${name} holds a line break, or another character that a header cannot`, {
    fix: `Remove it from the ${source}.`,
    final: true,
  });
}
