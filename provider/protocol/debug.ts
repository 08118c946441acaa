import { dispatch } from './dispatch';
import { Lifetime } from './lifetime';
import { log } from './log';
import { Provider } from './provider';
import { listen } from './transport/listen';
import { createHttp2Server } from './transport/server';
import { messageOf } from '../contract/problem';

/** Serves one Terraform run after another until it is interrupted, and prints how Terraform can attach to it as `source`. */
export async function serveForDebugging(source: string, load: () => Promise<Provider>): Promise<void> {
  let lifetime = new Lifetime(load);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => lifetime.exit());

  const { network, address } = await listen(createHttp2Server(undefined, {
    request: (stream, path) => dispatch(stream, path, lifetime),
    // A run that was stopped must not cancel the next.
    disconnected() {
      lifetime.windDown().catch((error: unknown) => log('warn', `The provider did not close cleanly: ${messageOf(error)}`));
      lifetime = new Lifetime(load);
    },
  }));

  // `Test` tells Terraform to leave the process running.
  const reattach = { Protocol: 'grpc', ProtocolVersion: 6, Pid: process.pid, Test: true, Addr: { Network: network, String: address } };
  const quoted = JSON.stringify({ [source]: reattach }).replaceAll('\'', '\\u0027');
  process.stdout.write(`The provider is running. Set this variable where you run Terraform:\n\nTF_REATTACH_PROVIDERS='${quoted}'\n`);
}
