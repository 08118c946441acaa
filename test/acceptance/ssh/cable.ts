import { connect, createServer, Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from '../support/objects';
import { Sshd } from '../support/sshd';
import { listen } from '../../support/loopback';

/** A way to the server that a test can break. */
export async function cableTo(server: Sshd) {
  const sockets: Socket[] = [];
  let sent = 0;
  let muteAt = Infinity;
  const listener = createServer((near) => {
    const far = connect(server.port, server.host);
    sockets.push(...[near, far].map((socket) => socket.unref().on('error', () => {})));
    near.on('data', (chunk) => (sent += chunk.length)).pipe(far);
    far.on('data', (chunk) => sent < muteAt && near.write(chunk)).on('end', () => near.end());
  }).unref();
  const port = await listen(listener);
  return {
    options: { port, knownHosts: { lines: server.knownHosts.replace(`:${server.port}`, `:${port}`) } },
    /** Drops the server's replies once it has been sent this much more, and gives it time to act on that. */
    async muteAfter(bytes: number): Promise<void> {
      muteAt = sent + bytes;
      await until(() => sent >= muteAt, `${bytes} more bytes are sent`);
      await sleep(1000);
    },
    /** Ends today's connections. New ones work. */
    cut(): void {
      sockets.splice(0).forEach((socket) => socket.destroy());
      muteAt = Infinity;
    },
  };
}
