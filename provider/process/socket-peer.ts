import { execFile } from 'node:child_process';
import { readFileSync, readlinkSync } from 'node:fs';
import { Socket } from 'node:net';
import { promisify } from 'node:util';
import { toolEnvironment } from './system-tools';

/** The process at the other end of a connection. */
export interface Peer {
  readonly pid: number;
  readonly directory: string;
  readonly environment: NodeJS.ProcessEnv;
}

/** Node has no call for this, so it asks `ss` and /proc. It throws where either is missing, or the process is another user's. */
export async function peerOf(socket: Socket): Promise<Peer> {
  const { fd } = (socket as unknown as { _handle: { fd: number } })._handle;
  const inode = /\d+/.exec(readlinkSync(`/proc/self/fd/${fd}`))?.[0];
  const { stdout } = await promisify(execFile)('ss', ['-xpn'], { env: toolEnvironment(), maxBuffer: Infinity });
  // The peer's line has our end as its remote one. A child that it is just starting holds the socket too, and is listed before it.
  const pid = Number(new RegExp(` ${inode} +users:.*pid=(\\d+),`).exec(stdout)?.[1]);
  const variables = readFileSync(`/proc/${pid}/environ`, 'utf8').matchAll(/([^=\0]+)=([^\0]*)/g);
  const environment = Object.fromEntries([...variables].map(([, name, value]) => [name, value]));
  return { pid, directory: readlinkSync(`/proc/${pid}/cwd`), environment };
}
