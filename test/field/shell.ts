import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import * as path from 'node:path';

const TIMEOUT_MS = 300_000;

/** Runs programs under `directory`, which is also their home, and adds their output to log.txt there. */
export class Shell {
  constructor(readonly directory: string, private readonly env: Record<string, string | undefined>) {}

  async run(folder: string, program: string, ...args: string[]): Promise<{ ok: boolean; output: string }> {
    const env = { PATH: process.env.PATH, HOME: this.directory, CHECKPOINT_DISABLE: '1', ...this.env };
    const cwd = path.join(this.directory, folder);
    const child = spawn(program, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'], timeout: TIMEOUT_MS });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (output += text));
    const [code] = await once(child, 'close');
    fs.appendFileSync(path.join(this.directory, 'log.txt'), `\n$ ${[path.basename(program), ...args].join(' ')}\n${output}`);
    return { ok: code === 0, output };
  }

  async succeed(folder: string, program: string, ...args: string[]): Promise<void> {
    const { ok, output } = await this.run(folder, program, ...args);
    if (!ok) throw new Error(`${args.join(' ')} failed:\n${output}`);
  }
}
