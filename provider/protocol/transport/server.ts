import { X509Certificate } from 'node:crypto';
import { createSecureServer, createServer, Http2Session, ServerHttp2Stream, ServerOptions } from 'node:http2';
import { Server } from 'node:net';
import { TLSSocket } from 'node:tls';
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
  const server = tls ? createPinnedServer(tls) : createServer(OPTIONS);
  const clients = new Set<Http2Session>();

  server.on('session', (session: Http2Session) => {
    session.setLocalWindowSize(WINDOW_BYTES);
    session.on('stream', (stream: ServerHttp2Stream, headers: Record<string, string>) => {
      clients.add(session);
      // A stream fails only when the client has gone, so there is nobody to report the error to.
      stream.on('error', () => undefined);
      listener.request(stream, headers[':path']);
    });
    session.once('close', () => {
      if (clients.delete(session) && clients.size === 0) listener.disconnected();
    });
  });
  return server;
}

/**
 * TLS makes the client prove that it holds its certificate's key, and we compare the certificate ourselves. If we passed it as `ca`, or
 * passed no `ca`, Node would first parse its root certificates, which takes as long as the rest of our start-up.
 */
function createPinnedServer({ own, client }: MutualTls): Server {
  const expected = new X509Certificate(client).raw;
  const tls = { key: own.keyPem, cert: own.pem, ca: [], requestCert: true, rejectUnauthorized: false };
  const server = createSecureServer({ ...OPTIONS, ...tls });
  const accept = server.listeners('secureConnection');
  return server.removeAllListeners('secureConnection').on('secureConnection', (socket: TLSSocket) => {
    if (socket.getPeerX509Certificate()?.raw.equals(expected)) accept.forEach((listener) => listener.call(server, socket));
    else socket.destroy();
  });
}
