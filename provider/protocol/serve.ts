import { createServer } from 'node:net';
import { Lifetime } from './lifetime';
import { Provider } from './provider';
import { createCertificate } from './transport/certificate';
import { handshakeLine, refusal } from './transport/handshake';
import { listen, unlist } from './transport/listen';

/**
 * Serves a provider to the Terraform that started this process, and ends the process when Terraform is done with it.
 * Resolves once it is serving. `load` is called once, for the first call that needs it; its failure becomes a diagnostic.
 */
export async function serve(load: () => Promise<Provider>): Promise<void> {
  const reason = refusal(process.env);
  if (reason) {
    process.stderr.write(`${reason}\n`);
    process.exitCode = 1;
    return;
  }

  const lifetime = new Lifetime(load);
  lifetime.followParent();

  const client = process.env.PLUGIN_CLIENT_CERT;
  const tls = client ? { own: createCertificate(), client } : undefined;
  const socket = createServer();
  const address = await listen(socket);
  process.stdout.write(handshakeLine(address, tls?.own));

  // Terraform starts the provider several times in a run, so the heavy modules load while it connects.
  const loading = Promise.all([import('./transport/server.js'), import('./dispatch.js')]).then(([{ createHttp2Server }, { dispatch }]) =>
    createHttp2Server(tls, { request: (stream, path) => void dispatch(stream, path, lifetime), disconnected: () => lifetime.exit() }));
  socket.on('connection', (connection) => void loading.then((server) => server.emit('connection', connection)));
  // Terraform makes one connection, and its end is ours.
  (await loading).once('stream', () => unlist(address));
}
