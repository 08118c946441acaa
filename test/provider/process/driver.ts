import { Command } from '../../../provider/process/command';
import { withLock } from '../../../provider/process/lock';
import { Redactor } from '../../../provider/process/redactor';
import { run } from '../../../provider/process/run';

async function main({ command, lock, times }: { command: Command; lock?: string; times: number }): Promise<void> {
  const { signal } = new AbortController();
  for (let count = 0; count < times; count++) {
    const { failure } = await withLock(lock, signal, () => run(command, {
      input: '', captureStdout: false, maxBytes: 1024, log: (text) => process.stdout.write(text), redactor: new Redactor(), signal,
    }));
    if (failure) process.exitCode = 1;
  }
}

void main(JSON.parse(process.argv[2]));
