import { createServer } from 'node:net';
import { Lifetime } from './lifetime';
import type { Service } from './service';
import { createCertificate } from './transport/certificate';
import { handshakeLine, refusal } from './transport/handshake';
import { listen, unlist } from './transport/listen';
import { once } from '../core/lazy';

/**
 * Serves a provider to the Terraform that started this process, and ends the process when Terraform is done with it.
 * Resolves once it is serving. Terraform starts the provider several times in a run, so `open` is called while it connects.
 * `onCall` receives the gRPC path of each call.
 */
export async function serve(open: () => Promise<Service>, onCall?: (path: string) => void): Promise<void> {
  const reason = refusal(process.env);
  if (reason) {
    process.stderr.write(`${reason}\n`);
    process.exitCode = 1;
    return;
  }

  const lifetime = new Lifetime(async () => (await opening).load());
  lifetime.followParent();

  const client = process.env.PLUGIN_CLIENT_CERT;
  const tls = client ? { own: createCertificate(), client } : undefined;
  const socket = createServer();
  const address = await listen(socket);
  process.stdout.write(handshakeLine(address, tls?.own));

  // Terraform makes only one connection, so this process exits when it closes.
  const unlistOnce = once(() => unlist(address));
  const opening = open();
  const loading = opening.then((service) => service.createServer(tls, lifetime, (path) => {
    unlistOnce();
    onCall?.(path);
  }));
  socket.on('connection', (connection) => void loading.then((server) => server.emit('connection', connection)));
  await loading;
}
