import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { here, written } from './support';
import { openChannel } from '../../../provider/process/channel';

describe.each(['linux', 'darwin'] as const)('the channel for %s', (platform) => {
  async function outputOf(text: string, isPaced = false): Promise<string> {
    const chunks: Buffer[] = [];
    const channel = openChannel((chunk) => chunks.push(chunk), platform);
    const child = spawn('/bin/sh', ['-c', text], { cwd: here(), stdio: ['ignore', channel.stdio, 'ignore'] });
    channel.connect(child.stdout, isPaced);
    await once(child, 'exit');
    await channel.close();
    return Buffer.concat(chunks).toString();
  }

  test.each([false, true])('delivers all that was written (paced: %s)', async (isPaced) => {
    expect(await outputOf('head -c 300000 /dev/zero', isPaced)).toHaveLength(300_000);
  });

  test('gives a paced sink one chunk in each turn of the event loop', async () => {
    const turns: number[] = [];
    let turn = 0;
    const channel = openChannel(() => {
      turns.push(turn);
      setImmediate(() => turn++);
      // The writer fills the pipe meanwhile.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }, platform);
    const child = spawn('head', ['-c', '2000000', '/dev/zero'], { stdio: ['ignore', channel.stdio, 'ignore'] });
    channel.connect(child.stdout, true);
    await once(child, 'exit');
    await channel.close();
    expect(turns.slice(0, 8)).toEqual([...Array(8).keys()]);
  });

  test('lets a background child write on after it is closed', async () => {
    const background = 'for i in $(seq 500); do test -f go && break; sleep 0.02; done; head -c 3000000 /dev/zero; echo $? > status';
    expect(await outputOf(`(${background}) & echo now`)).toBe('now\n');
    writeFileSync(here('go'), '');
    expect(await written('status')).toBe('0');
  });
});
