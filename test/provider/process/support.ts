import { ChildProcess, spawn } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { Command } from '../../../provider/process/command';
import { Program } from '../../../provider/process/program';
import { Redactor } from '../../../provider/process/redactor';
import { RunRequest } from '../../../provider/process/run';
import { runLogged, stdoutOf } from './logged';
import { until } from '../../support/until';

export { isRunning } from '../../support/processes';
export { until };

export const never = new AbortController().signal;

const root = realpathSync(mkdtempSync(join(tmpdir(), 'process-test-')));
let directory: string;

beforeEach(() => {
  directory = mkdtempSync(join(root, 'case-'));
});
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** A path in the test's own directory, where its commands run. */
export function here(name = ''): string {
  return join(directory, name);
}

export function command(program: string | Program, options: Partial<Command> = {}): Command {
  return {
    program: typeof program === 'string' ? { kind: 'shell', text: program } : program,
    environment: {},
    secrets: {},
    workingDirectory: directory,
    timeoutSeconds: 20,
    ...options,
  };
}

export function attempt(program: string | Program, options: Partial<Command> = {}, request: Partial<RunRequest> = {}) {
  return runLogged(command(program, options), {
    input: '', captureStdout: true, maxBytes: 1024 * 1024, log: () => {}, redactor: new Redactor(), signal: never, ...request,
  });
}

export async function printed(...args: Parameters<typeof attempt>): Promise<string> {
  return stdoutOf(await attempt(...args));
}

export const failure = (work: Promise<unknown>) => work.then(() => 'no failure', (error) => error.message as string);

/** Waits for a command to write whole lines to a file. */
export async function written(name: string): Promise<string> {
  await until(() => existsSync(here(name)) && readFileSync(here(name), 'utf8').endsWith('\n'));
  return readFileSync(here(name), 'utf8').trim();
}

/** Runs shell text through the runner, in a process of its own. */
export function startDriver(
  text: string,
  options: { lock?: string; times?: number; environment?: Record<string, string> } = {},
): ChildProcess {
  const outfile = join(root, 'driver.js');
  if (!existsSync(outfile)) buildSync({ entryPoints: [join(__dirname, 'driver.ts')], bundle: true, platform: 'node', outfile });
  return spawn(process.execPath, [outfile, JSON.stringify({ command: command(text), lock: options.lock, times: options.times ?? 1 })], {
    env: { ...process.env, ...options.environment }, stdio: ['ignore', 'pipe', 'inherit'],
  });
}
