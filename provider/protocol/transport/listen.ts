import { once } from 'node:events';
import { mkdtempSync, rmdirSync, unlinkSync } from 'node:fs';
import { AddressInfo, Server } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { messageOf } from '../../core/diagnostic';
import { orElse } from '../../core/or-else';

export interface Address {
  readonly network: 'unix' | 'tcp';
  readonly address: string;
}

/** macOS allows 104 bytes for a socket's path and its terminator. Node silently truncates a longer path. */
const MAX_SOCKET_PATH_BYTES = 103;
const DIRECTORY_PREFIX = 'stateful-';
const SOCKET_NAME = 'grpc';

/** Listens on a socket in a private directory that is removed at exit; on Windows, on a loopback port. */
export async function listen(server: Server): Promise<Address> {
  if (process.platform === 'win32') {
    await listenInPortRange(server);
    return { network: 'tcp', address: `127.0.0.1:${(server.address() as AddressInfo).port}` };
  }
  const directory = createSocketDirectory();
  const address = join(directory, SOCKET_NAME);
  process.once('exit', () => unlist({ network: 'unix', address }));
  await once(server.listen(address), 'listening');
  return { network: 'unix', address };
}

/** Terraform gives a range of ports. With none, the system picks one. */
async function listenInPortRange(server: Server): Promise<void> {
  const [first, last] = [process.env.PLUGIN_MIN_PORT, process.env.PLUGIN_MAX_PORT].map((port) => Number(port ?? 0));
  for (let port = first; port <= last; port++) {
    if (await once(server.listen(port, '127.0.0.1'), 'listening').then(() => true, () => false)) return;
  }
  throw new Error(`The provider cannot listen on any loopback port from ${first} to ${last}. Free one of them.`);
}

/** Removes the socket's directory now, because a killed process could not do so later. Open connections keep working. */
export function unlist({ network, address }: Address): void {
  if (network !== 'unix') return;
  // `rmSync` would first load a module of its own, at each start.
  orElse(undefined, () => unlinkSync(address));
  orElse(undefined, () => rmdirSync(dirname(address)));
}

function createSocketDirectory(): string {
  const prefixes = [process.env.PLUGIN_UNIX_SOCKET_DIR || tmpdir(), tmpdir(), '/tmp'].map((parent) => resolve(parent, DIRECTORY_PREFIX));
  const failures: string[] = [];
  for (const prefix of new Set(prefixes.filter(isUsable))) {
    try {
      return mkdtempSync(prefix);
    } catch (error) {
      failures.push(messageOf(error));
    }
  }
  throw new Error(`Cannot make a directory for the provider's socket (${failures.join('; ')}). Set TMPDIR to a short, writable path.`);
}

/** The path must also fit into the handshake, which is one line of fields separated by `|`. */
function isUsable(prefix: string): boolean {
  return Buffer.byteLength(join(`${prefix}XXXXXX`, SOCKET_NAME)) <= MAX_SOCKET_PATH_BYTES && !/[|\r\n]/.test(prefix);
}
