import type { IncomingHttpHeaders } from 'node:http';
import { readBody } from './content';
import { proxyFor } from './proxy-choice';
import { explained, refusesClientCertificate, TransportError } from './transport-error';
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

/** All that `send` throws. */
export class SendError extends TransportError {
  public constructor({ message, fix }: TransportError, public readonly progress: Readonly<Progress>) {
    super(message, fix);
  }
}

/** One request and its response. It follows no redirects, and never sends a change twice. */
export async function send(outgoing: Outgoing, transport: Transport): Promise<Incoming> {
  const { url } = outgoing;
  const progress: Progress = { mayHaveArrived: false };
  try {
    const route = { url, proxy: proxyFor(url, process.env), tls: transport.tls ?? {} };
    // Node's HTTP modules would slow down every start of the provider, and most starts send nothing.
    const { exchange } = await import('./exchange');
    const response = await exchange(outgoing, route, transport, progress);
    progress.head = { status: response.statusCode ?? 0, headers: response.headers, body: Buffer.alloc(0), url };
    return { ...progress.head, body: await readBody(response, transport.maxBytes) };
  } catch (error) {
    if (refusesClientCertificate(error)) progress.mayHaveArrived = false;
    throw new SendError(explained(transport.signal.aborted ? transport.signal.reason : error), progress);
  }
}

export function isNotFound({ status }: Incoming): boolean {
  return status === 404 || status === 410;
}

/** Formats a URL for a message. The query is left out, because it may hold a token. */
export function shown(url: URL): string {
  return url.origin + url.pathname;
}
