import { createRequire } from 'node:module';
import { dispatch } from './dispatch';
import { Lifetime } from './lifetime';
import { Provider } from './provider';
import { listen } from './transport/listen';
import { createHttp2Server, Request } from './transport/server';

/** The provider, for one run of Terraform. */
export interface Run {
  readonly lifetime: Lifetime;
  request(request: Request): void;
}

export function createRun(load: () => Promise<Provider>): Run {
  const lifetime = new Lifetime(load);
  return { lifetime, request: (request) => dispatch(request, lifetime) };
}

/** Program modules keep data for one run, such as the objects it created. If the next run saw that data, it would skip a delete. */
function runInNewCopy(): Promise<Run> {
  const load = createRequire(__filename);
  delete load.cache[__filename];
  return (load(__filename) as { startRun(): Promise<Run> }).startRun();
}

/** Serves one Terraform run after another until it is interrupted, and prints how Terraform can attach to it as `source`. */
export async function serveForDebugging(source: string): Promise<void> {
  let run = runInNewCopy();
  process.setMaxListeners(0);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => void run.then(({ lifetime }) => lifetime.exit()));

  const { network, address } = await listen(createHttp2Server(undefined, {
    request: (request) => void run.then((current) => current.request(request)),
    disconnected() {
      void run.then(({ lifetime }) => lifetime.windDown());
      run = runInNewCopy();
    },
  }));

  // `Test` tells Terraform to leave the process running.
  const reattach = { Protocol: 'grpc', ProtocolVersion: 6, Pid: process.pid, Test: true, Addr: { Network: network, String: address } };
  const quoted = JSON.stringify({ [source]: reattach }).replaceAll('\'', '\\u0027');
  process.stdout.write(`The provider is running. Set this variable where you run Terraform:\n\nTF_REATTACH_PROVIDERS='${quoted}'\n`);
}
