import { once } from 'node:events';
import { AddressInfo, connect, createServer, Server } from 'node:net';

/** Listens on a free port of 127.0.0.1, and gives the port. */
export async function listen(server: Server): Promise<number> {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return (server.address() as AddressInfo).port;
}

/**
 * A port for a server that is another program, which refuses connections until then. A closed connection leaves it in TIME_WAIT, so for a
 * minute Linux gives it to no other test. A server that names it can have it, as servers set SO_REUSEADDR.
 */
export async function freePort(): Promise<number> {
  const probe = createServer((socket) => socket.end());
  const port = await listen(probe);
  await once(connect(port, '127.0.0.1').resume(), 'close');
  await once(probe.close(), 'close');
  return port;
}
