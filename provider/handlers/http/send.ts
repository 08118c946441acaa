import { IncomingHttpHeaders, IncomingMessage, request as plainRequest } from 'node:http';
import { request as secureRequest } from 'node:https';
import { loadDocuments } from '../../schema/load-documents';
import { formatBytes } from '../../core/limits';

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
}

export interface Transport {
  readonly signal: AbortSignal;
  readonly maxBytes: number;
  readonly ca?: string[];
}

/** One request and its response. It follows no redirects and does not retry. */
export async function send({ method, url, headers, body }: Outgoing, { signal, maxBytes, ca }: Transport): Promise<Incoming> {
  const mayUseProxy = Object.keys(process.env).some((name) => /^(https?|all)_proxy$/i.test(name));
  // A kept connection may have been closed by the server, and nobody could tell whether a POST on it had arrived.
  const agent = (mayUseProxy && loadDocuments(__dirname).proxyAgentFor(url.href)) || false;
  const length = body === undefined ? {} : { 'content-length': Buffer.byteLength(body) };
  const request = url.protocol === 'https:' ? secureRequest : plainRequest;
  signal.throwIfAborted();
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    const options = { method, headers: { ...headers, ...length }, signal, agent, ca };
    // A request that still waits for a proxy's tunnel reports no abort of its own.
    const stop = (): void => reject(signal.reason);
    signal.addEventListener('abort', stop, { once: true });
    request(url, options, resolve)
      .on('error', reject)
      .on('close', () => signal.removeEventListener('abort', stop))
      .end(body);
  });
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    bytes += chunk.length;
    if (bytes > maxBytes) throw new Error(`the response is over the limit of ${formatBytes(maxBytes)}`);
    chunks.push(chunk);
  }
  return { status: response.statusCode ?? 0, headers: response.headers, body: Buffer.concat(chunks), url };
}
