import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { Lifetime } from '../../../protocol/lifetime';
import { Service } from '../../../protocol/service';
import { MAGIC_COOKIE } from '../../../protocol/transport/handshake';

/** What a provider inherits from the Terraform that starts it. */
export interface Inherited {
  readonly directory: string;
  readonly environment: NodeJS.ProcessEnv;
}

/** Serves one connection with a provider of its own, and resolves when that provider has closed. */
export type Host = (socket: Socket, inherited: Inherited) => Promise<void>;

/** Starts the provider as Terraform would, with these arguments for this executable, and passes the bytes on. */
export function processHost(args: readonly string[]): Host {
  return async (socket, { directory, environment }) => {
    const env = { ...environment, TF_PLUGIN_MAGIC_COOKIE: MAGIC_COOKIE, PLUGIN_CLIENT_CERT: undefined };
    const child = spawn(process.execPath, args, { cwd: directory, env, stdio: ['ignore', 'pipe', 'inherit'] });
    createInterface(child.stdout).once('line', (handshake) => {
      const [, , network, address = ''] = handshake.split('|');
      const [host, port] = address.split(':');
      const inner = network === 'tcp' ? connect(Number(port), host) : connect(address);
      socket.pipe(inner.on('error', () => socket.destroy())).pipe(socket);
    });
    // The provider takes this signal for an orderly end. On Windows it would be killed, and the end of the connection must do.
    if (process.platform !== 'win32') socket.once('close', () => child.kill());
    await once(child, 'exit');
  };
}

/**
 * Serves in this process, so that a debugger stays attached. `open` must load a new copy of the program, as modules keep data for one run.
 * The directory and the environment are the whole process's, so only one Terraform can be served at a time.
 */
export function inProcessHost(open: () => Promise<Service>): Host {
  return async (socket, { directory, environment }) => {
    process.chdir(directory);
    for (const name of Object.keys(process.env)) delete process.env[name];
    // This process outlives the run, so create records name Terraform's as their writer.
    Object.assign(process.env, environment, { STATEFUL_JOB_PROVIDER_PID: environment.STATEFUL_JOB_TERRAFORM_PID ?? process.pid });
    // A built provider drops it as it starts.
    delete process.env.NODE_TLS_REJECT_UNAUTHORIZED;
    const closed = new Promise((resolve) => socket.once('close', resolve));
    const service = await open();
    const lifetime = new SharedProcessLifetime(service.load);
    if (!socket.destroyed) service.createServer(undefined, lifetime, () => undefined).emit('connection', socket);
    await closed;
    await lifetime.windDown();
  };
}

class SharedProcessLifetime extends Lifetime {
  public override exit(): void {
    void this.windDown();
  }
}
