import { Server } from 'node:net';
import { dispatch } from './dispatch';
import { Lifetime } from './lifetime';
import { Provider } from './provider';
import { createHttp2Server, MutualTls } from './transport/server';

/** What answers Terraform, once the handshake is done. */
export interface Service {
  /** Is called once, for the first call that needs it. Its failure becomes a diagnostic. */
  load(): Promise<Provider>;
  createServer(tls: MutualTls | undefined, lifetime: Lifetime): Server;
}

export function serviceOf(load: () => Promise<Provider>): Service {
  return {
    load,
    createServer: (tls, lifetime) =>
      createHttp2Server(tls, { request: (stream, path) => dispatch(stream, path, lifetime), disconnected: () => lifetime.exit() }),
  };
}
