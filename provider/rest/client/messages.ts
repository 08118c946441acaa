import type { IncomingHttpHeaders } from 'node:http';
import { TlsSettings } from './trust';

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

/** How far a failed request got. */
export interface Progress {
  mayHaveArrived: boolean;
  /** The response without its body, if only that failed. */
  head?: Incoming;
}

export function isNotFound({ status }: Incoming): boolean {
  return status === 404 || status === 410;
}

/** Formats a URL for a message. The query is left out, because it may hold a token. */
export function shown(url: URL): string {
  return url.origin + url.pathname;
}
