import { spawnSync } from 'node:child_process';

/** Runs a program to its end. When it fails, the error holds what it printed. */
export function runTool(program: string, args: readonly string[], cwd: string): void {
  // On Windows npm is a batch file, which only a shell starts. Its arguments are our own constants.
  const shell = program === 'npm' && process.platform === 'win32';
  const { error, status, stderr } = spawnSync(program, args, { cwd, shell, encoding: 'utf8' });
  if (error) throw new Error(`${program} could not be started (${error.message}). Install it, or put it on the PATH.`);
  if (status !== 0) throw new Error(`\`${[program, ...args].join(' ')}\` failed:\n${stderr.trim()}`);
}
