import { Server } from 'node:net';
import { dispatch } from './dispatch';
import { Lifetime } from './lifetime';
import { Provider } from './provider';
import { createHttp2Server, MutualTls } from './transport/server';

/** What answers Terraform, once the handshake is done. */
export interface Service {
  /** Is called once, for the first call that needs it. Its failure becomes a diagnostic. */
  load(): Promise<Provider>;
  /** `onCall` receives the gRPC path of each call. */
  createServer(tls: MutualTls | undefined, lifetime: Lifetime, onCall: (path: string) => void): Server;
}

export function serviceOf(load: () => Promise<Provider>): Service {
  return {
    load,
    createServer: (tls, lifetime, onCall) => createHttp2Server(tls, {
      request(request): void {
        onCall(request.path);
        dispatch(request, lifetime);
      },
      disconnected: () => lifetime.exit(),
    }),
  };
}
