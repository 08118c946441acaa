import * as fs from 'node:fs';
import * as path from 'node:path';
import type { Environment } from 'cdktf-stateful/testing';
import { scratchDirectory } from '.';

/* On a busy machine, a short time limit can be up before the work has begun. So tests set a long one, and these variables. */

/** Waits for an object pass a hundred times as fast. Each command keeps its real time limit. */
export function fastWaits(): Environment {
  return preloading('const now = performance.now.bind(performance); performance.now = () => now() * 100;');
}

/** A time limit of this length is up as soon as the file exists. */
export function timeLimitEndedBy(file: string, seconds: number): Environment {
  return preloading(`const real = setTimeout;
    globalThis.setTimeout = (expire, ms, ...rest) => {
      if (ms !== ${seconds * 1000}) return real(expire, ms, ...rest);
      const timer = setInterval(() => require('node:fs').existsSync(${JSON.stringify(file)}) && (clearInterval(timer), expire()), 10);
      return timer;
    };`);
}

function preloading(code: string): Environment {
  const file = path.join(scratchDirectory(), 'clock.cjs');
  fs.writeFileSync(file, code);
  return { NODE_OPTIONS: `--require ${JSON.stringify(file)}` };
}
