import { X509Certificate } from 'node:crypto';
import { createServer, Server, Socket } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { Certificate } from './certificate';
import { MAX_BODY_BYTES } from './grpc';
import { Connection, Request } from './http2/connection';

export interface MutualTls {
  readonly own: Certificate;
  /** The only certificate that may connect, as PEM. */
  readonly client: string;
}

export interface Listener {
  request(request: Request): void;
  /** The last connection that made a request has closed. */
  disconnected(): void;
}

export function createHttp2Server(tls: MutualTls | undefined, listener: Listener): Server {
  const clients = new Set<Socket>();
  const accept = (socket: Socket): void => {
    socket.setNoDelay().once('close', () => {
      if (clients.delete(socket) && clients.size === 0) listener.disconnected();
    });
    new Connection(socket, {
      maxBodyBytes: MAX_BODY_BYTES,
      request(request): void {
        clients.add(socket);
        listener.request(request);
      },
    }).start();
  };
  return tls ? createPinnedServer(tls, accept) : createServer(accept);
}

/**
 * TLS makes the client prove that it holds its certificate's key, and we compare the certificate ourselves. If we passed it as `ca`, or
 * passed no `ca`, Node would first parse its root certificates, which takes as long as the rest of our start-up.
 */
function createPinnedServer({ own, client }: MutualTls, accept: (socket: Socket) => void): Server {
  const expected = new X509Certificate(client).raw;
  const options = { key: own.keyPem, cert: own.pem, ca: [], requestCert: true, rejectUnauthorized: false, ALPNProtocols: ['h2'] };
  return createTlsServer(options, (socket) => {
    if (socket.getPeerX509Certificate()?.raw.equals(expected)) accept(socket);
    else socket.destroy();
  });
}
