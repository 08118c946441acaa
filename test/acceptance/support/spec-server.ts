import { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

const START_TIMEOUT_MS = 120_000;

/** Waits until a server that has just been spawned serves its spec. `stop` ends it, and removes its directory. */
export async function whenServing(name: string, server: ChildProcess, directory: string, specUrl: string) {
  const exited = once(server, 'exit');
  let log = '';
  for (const stream of [server.stdout, server.stderr]) stream?.on('data', (chunk) => (log += chunk));
  const stop = async (): Promise<void> => {
    server.kill('SIGKILL');
    await exited;
    fs.rmSync(directory, { recursive: true, maxRetries: 3 });
  };

  const deadline = Date.now() + START_TIMEOUT_MS;
  let served: Response | undefined;
  while (!(served = await fetch(specUrl).catch(() => undefined))?.ok) {
    if (server.exitCode !== null || Date.now() > deadline) {
      await stop();
      throw new Error(`${name} did not start:\n${log}`);
    }
    await sleep(100);
  }
  return { spec: await served.text(), stop };
}
