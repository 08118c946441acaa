import { url as inspectorUrl } from 'node:inspector';
import { createServer, Socket } from 'node:net';
import { Host, Inherited, inProcessHost, processHost } from './hosts';
import { messageOf } from '../../../core/diagnostic';
import { once } from '../../../core/lazy';
import { Peer, peerOf } from '../../../process/socket-peer';
import { Service } from '../../../protocol/service';
import { listen } from '../../../protocol/transport/listen';

/** The provider's code, for all the connections of one Terraform command. */
export interface Program {
  /** The arguments with which this executable starts the provider. */
  readonly args: readonly string[];
  /** Loads a new copy of the provider into this process. */
  open(): Promise<Service>;
  dispose?(): void;
}

interface Command {
  readonly program: Promise<Program>;
  readonly connections: Map<Socket, Promise<void>>;
}

const UNKNOWN_PEER = 'Refused a connection: cannot tell which Terraform it is from. That takes Linux, the program ss, and the same user. '
  + 'Without it, the provider would use the directory and variables of this terminal, could not see that two provider aliases manage one '
  + 'object, and could not recover a create that was killed. For objects that you can lose, start it with STATEFUL_DEBUG_UNCHECKED=1.';

const report = (text: string): void => void process.stderr.write(`${text}\n`);

/**
 * Serves Terraform commands until it is interrupted, and prints how Terraform can attach to it as `source`. Terraform connects wherever it
 * would start a provider, so each connection gets a provider of its own. `prepare` is called once for each command.
 */
export async function serveForDebugging(source: string, prepare: () => Promise<Program>): Promise<void> {
  const own: Inherited = { directory: process.cwd(), environment: { ...process.env } };
  const isInspected = inspectorUrl() !== undefined;
  const hostOf = ({ args, open }: Program): Host => (isInspected ? inProcessHost(open) : processHost(args));
  const needsPeer = process.env.STATEFUL_DEBUG_UNCHECKED !== '1';
  const explain = once(() => report(UNKNOWN_PEER));
  const commands = new Map<number | undefined, Command>();
  const allEnded = (): Promise<unknown> => Promise.all([...commands.values()].flatMap(({ connections }) => [...connections.values()]));

  async function accept(socket: Socket): Promise<void> {
    socket.on('error', () => undefined);
    // Terraform first tries the address with a connection that it closes at once.
    await new Promise((resolve) => socket.once('readable', resolve));
    if (socket.readableLength === 0) return void socket.destroy();
    const peer = await peerOf(socket).catch(() => undefined);
    if (!peer && needsPeer) {
      if (!socket.destroyed) explain();
      return void socket.destroy();
    }
    while (isInspected && commands.size > 0 && !commands.has(peer?.pid)) await allEnded();
    if (socket.destroyed || !server.listening) return void socket.destroy();
    const command: Command = commands.get(peer?.pid) ?? { program: prepare(), connections: new Map() };
    const served = command.program
      .then((program) => (socket.destroyed ? undefined : hostOf(program)(socket, peer ? inheritedFrom(peer, own) : own)))
      .catch((error: unknown) => report(`The provider could not be started: ${messageOf(error)}`))
      .then(async () => {
        socket.destroy();
        command.connections.delete(socket);
        if (command.connections.size > 0) return;
        commands.delete(peer?.pid);
        await command.program.then((program) => program.dispose?.(), () => undefined);
      });
    commands.set(peer?.pid, command);
    command.connections.set(socket, served);
  }

  const server = createServer((socket) => void accept(socket));
  const stop = once(async () => {
    server.close();
    for (const { connections } of commands.values()) for (const socket of connections.keys()) socket.destroy();
    await allEnded();
    process.exit(0);
  });
  // Each copy of the program in this process adds its own listeners.
  process.setMaxListeners(0);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => void stop());
  const { network, address } = await listen(server);

  // `Test` tells Terraform to leave the process running.
  const reattach = { Protocol: 'grpc', ProtocolVersion: 6, Pid: process.pid, Test: true, Addr: { Network: network, String: address } };
  const quoted = JSON.stringify({ [source]: reattach }).replaceAll('\'', '\\u0027');
  process.stdout.write(`The provider is running. Set this variable where you run Terraform:\n\nTF_REATTACH_PROVIDERS='${quoted}'\n`);
}

/** Our own variables fill in for those that Terraform lacks, except for Terraform's settings, which say what state it uses. */
function inheritedFrom({ pid, directory, environment }: Peer, own: Inherited): Inherited {
  const others = Object.entries(own.environment).filter(([name]) => !/^TF_(?!LOG)/.test(name));
  // The socket's path differs at each start, and would make two runs seem to have different states.
  const { TF_REATTACH_PROVIDERS: _, ...given } = environment;
  return { directory, environment: { ...Object.fromEntries(others), ...given, STATEFUL_JOB_TERRAFORM_PID: String(pid) } };
}
