import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { root } from './run.mjs';

const CLEAR_LINE = '\r\x1b[2K';

/** Runs programs without showing their output, and keeps all of it for a report of a failure. */
export class Transcript {
  text = '';

  /**
   * Resolves to the program's output, and rejects unless it exits with 0.
   * Meanwhile a terminal shows one line with `label`, the time so far and the program's latest words.
   */
  async run(label, program, args, options = {}) {
    let output = '';
    const start = Date.now();
    const showProgress = () => {
      const latest = output.trimEnd().split(/[\r\n]/).at(-1).trim();
      const line = `${label} (${Math.round((Date.now() - start) / 1000)} s) ${latest}`;
      process.stdout.write(CLEAR_LINE + line.slice(0, (process.stdout.columns || 80) - 1));
    };
    const timer = process.stdout.isTTY ? setInterval(showProgress, 250) : undefined;
    try {
      const child = spawn(program, args, { cwd: root, stdio: ['ignore', 'pipe', 'pipe'], ...options });
      [child.stdout, child.stderr].forEach((stream) => stream.setEncoding('utf8').on('data', (text) => (output += text)));
      const [code, signal] = await once(child, 'close');
      if (code !== 0) throw new Error(`"${label}" ended with ${signal ?? `exit code ${code}`}.`);
      return output;
    } finally {
      clearInterval(timer);
      if (timer) process.stdout.write(CLEAR_LINE);
      this.text += `\n$ ${[program, ...args].join(' ')}\n${output}`;
    }
  }
}
