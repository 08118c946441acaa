import { createSecureServer, createServer, Http2Session, ServerHttp2Stream, ServerOptions } from 'node:http2';
import { Server } from 'node:net';
import { Certificate } from './certificate';

export interface MutualTls {
  readonly own: Certificate;
  /** The only certificate that may connect, as PEM. */
  readonly client: string;
}

export interface Listener {
  request(stream: ServerHttp2Stream, path: string): void;
  /** The last connection that made a request has closed. */
  disconnected(): void;
}

/** With HTTP/2's default of 64 KiB, a large value would wait on a round trip for each piece. */
const WINDOW_BYTES = 16 * 1024 * 1024;

const OPTIONS: ServerOptions = {
  settings: { initialWindowSize: WINDOW_BYTES },
  // In MB. Node refuses new streams while more than this waits to be sent; the default is 10.
  maxSessionMemory: 4096,
};

export function createHttp2Server(tls: MutualTls | undefined, listener: Listener): Server {
  const server = tls
    ? createSecureServer({
        ...OPTIONS,
        key: tls.own.keyPem,
        cert: tls.own.pem,
        ca: tls.client,
        requestCert: true,
        rejectUnauthorized: true,
      })
    : createServer(OPTIONS);
  const clients = new Set<Http2Session>();

  server.on('session', (session: Http2Session) => {
    session.setLocalWindowSize(WINDOW_BYTES);
    session.on('stream', (stream: ServerHttp2Stream, headers: Record<string, string>) => {
      clients.add(session);
      // A stream fails only when the client has gone, and then nobody is left to tell.
      stream.on('error', () => undefined);
      listener.request(stream, headers[':path']);
    });
    session.once('close', () => {
      if (clients.delete(session) && clients.size === 0) listener.disconnected();
    });
  });
  return server;
}
