import { spawn } from 'node:child_process';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** Runs a program with our own standard streams, in the repository's root unless told otherwise. Rejects unless it exits with 0. */
export function run(program, args, options = {}) {
  return new Promise((resolve, reject) => {
    // npm is a batch file on Windows, which only a shell can start.
    const shell = process.platform === 'win32' && program === 'npm';
    spawn(program, args, { cwd: root, stdio: 'inherit', shell, ...options })
      .on('error', reject)
      .on('close', (code, signal) => {
        if (code === 0) {
          resolve();
        } else {
          reject(new Error(`${[program, ...args].join(' ')} ended with ${signal ?? `exit code ${code}`}`));
        }
      });
  });
}

/** Runs a Node script, given by its path from the repository's root. */
export function runNode(script, args = [], options = {}) {
  return run(process.execPath, [path.join(root, script), ...args], options);
}

/** Runs a script's main function, and reports a failure without a stack trace. */
export async function runMain(main) {
  try {
    await main();
  } catch (error) {
    console.error(error.message);
    process.exitCode = 1;
  }
}
