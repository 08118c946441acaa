import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { here, written } from './support';
import { openChannel } from '../../../provider/process/channel';

describe.each(['linux', 'darwin'] as const)('the channel for %s', (platform) => {
  async function outputOf(text: string): Promise<string> {
    const chunks: Buffer[] = [];
    const channel = openChannel((chunk) => chunks.push(chunk), platform);
    const child = spawn('/bin/sh', ['-c', text], { cwd: here(), stdio: ['ignore', channel.stdio, 'ignore'] });
    channel.connect(child.stdout);
    await once(child, 'exit');
    await channel.close();
    return Buffer.concat(chunks).toString();
  }

  test('delivers all that was written', async () => {
    expect(await outputOf('head -c 300000 /dev/zero')).toHaveLength(300_000);
  });

  test('lets a background child write on after it is closed', async () => {
    const background = 'for i in $(seq 500); do test -f go && break; sleep 0.02; done; head -c 3000000 /dev/zero; echo $? > status';
    expect(await outputOf(`(${background}) & echo now`)).toBe('now\n');
    writeFileSync(here('go'), '');
    expect(await written('status')).toBe('0');
  });
});
