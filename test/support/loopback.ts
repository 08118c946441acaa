import { once } from 'node:events';
import { AddressInfo, createServer, Server } from 'node:net';

/** Listens on a free port of 127.0.0.1, and gives the port. */
export async function listen(server: Server): Promise<number> {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return (server.address() as AddressInfo).port;
}

/** A port for a server that is another program. */
export async function freePort(): Promise<number> {
  const probe = createServer();
  const port = await listen(probe);
  await once(probe.close(), 'close');
  return port;
}
