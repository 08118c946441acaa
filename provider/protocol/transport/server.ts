import { X509Certificate } from 'node:crypto';
import { createServer, Http2Session, ServerHttp2Stream } from 'node:http2';
import { Server } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { Certificate } from './certificate';

export interface MutualTls {
  readonly own: Certificate;
  /** The only certificate that may connect, as PEM. */
  readonly client: string;
}

export interface Request {
  readonly path: string;
  readonly stream: ServerHttp2Stream;
}

export interface Listener {
  request(request: Request): void;
  /** The last connection that made a request has closed. */
  disconnected(): void;
}

/** With HTTP/2's default of 64 KiB, a large value would wait on a round trip for each piece. */
const WINDOW_BYTES = 16 * 1024 * 1024;

/** Node refuses new streams while more than this waits to be sent. The default of 10 is less than one large value can take. */
const SESSION_MEGABYTES = 4096;

export function createHttp2Server(tls: MutualTls | undefined, listener: Listener): Server {
  const server = createServer({ settings: { initialWindowSize: WINDOW_BYTES }, maxSessionMemory: SESSION_MEGABYTES });
  const clients = new Set<Http2Session>();
  server.on('session', (session) => {
    session.setLocalWindowSize(WINDOW_BYTES);
    session.on('stream', (stream: ServerHttp2Stream, headers: Record<string, string>) => {
      clients.add(session);
      // A stream fails only when the client has gone, so there is nobody to report the error to.
      stream.on('error', () => undefined);
      listener.request({ path: headers[':path'], stream });
    });
    session.once('close', () => {
      if (clients.delete(session) && clients.size === 0) listener.disconnected();
    });
  });
  return tls ? behindPinnedTls(server, tls) : server;
}

/**
 * TLS makes the client prove that it holds its certificate's key, and we compare the certificate ourselves. If we passed it as `ca`, or
 * passed no `ca`, Node would first parse its root certificates, which takes as long as the rest of our start-up.
 */
function behindPinnedTls(server: Server, { own, client }: MutualTls): Server {
  const expected = new X509Certificate(client).raw;
  const options = { key: own.keyPem, cert: own.pem, ca: [], requestCert: true, rejectUnauthorized: false, ALPNProtocols: ['h2'] };
  return createTlsServer(options, (socket) => {
    if (socket.getPeerX509Certificate()?.raw.equals(expected)) server.emit('connection', socket);
    else socket.destroy();
  });
}
