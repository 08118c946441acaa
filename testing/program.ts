import { spawn } from 'node:child_process';
import * as path from 'node:path';

/** Variables to add to those that a program inherits. `undefined` removes one. */
export type Environment = Readonly<Record<string, string | undefined>>;

export interface RunResult {
  /** Null when a signal ended the program. */
  readonly exitCode: number | null;
  /** Standard output and standard error, in the order of their arrival. */
  readonly output: string;
  readonly stdout: string;
}

export interface RunningProgram {
  readonly pid: number;
  /** Resolves whatever the exit code is. */
  readonly done: Promise<RunResult>;
  /** What it has printed so far. */
  output(): string;
  /** Does what Ctrl-C does in a terminal: SIGINT to the program's whole process group. */
  interrupt(): void;
  /** Signals the program's whole process group, unless the program has ended. */
  signalGroup(signal: NodeJS.Signals): void;
}

/** Thrown when a program that had to succeed has failed. */
export class ProgramError extends Error {
  public constructor(command: readonly string[], public readonly result: RunResult) {
    const ending = result.exitCode === null ? 'was killed' : `exited with ${result.exitCode}`;
    super(`\`${[path.basename(command[0]), ...command.slice(1)].join(' ')}\` ${ending}:\n\n${result.output.trim()}`);
  }
}

/** How long to wait for the rest of the output when a process that outlives the program holds its pipes open. */
const DRAIN_MILLISECONDS = 1000;

/** Starts a program in a process group of its own, as a shell would. */
export function startProgram(command: readonly string[], directory: string, env: Environment): RunningProgram {
  const child = spawn(command[0], command.slice(1), {
    cwd: directory,
    env: { ...process.env, ...env },
    detached: process.platform !== 'win32',
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const { pid } = child;
  if (pid === undefined) {
    // The same failure arrives later as an event.
    child.on('error', () => undefined);
    throw new Error(`Cannot start ${command[0]} in ${directory}. Is it installed?`);
  }

  let output = '';
  let stdout = '';
  child.stdout.setEncoding('utf8').on('data', (text: string) => {
    output += text;
    stdout += text;
  });
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    output += text;
  });
  child.on('exit', () => {
    const stopReading = (): void => [child.stdout, child.stderr].forEach((stream) => stream.destroy());
    // A busy event loop runs timers before it reads, so it gets one more turn.
    const timer = setTimeout(() => setImmediate(stopReading), DRAIN_MILLISECONDS);
    child.on('close', () => clearTimeout(timer));
  });

  const signalGroup = (signal: NodeJS.Signals): void => {
    // Until the child is reaped, its ID can name no group but the one that it leads.
    if (pid > 1 && child.exitCode === null && child.signalCode === null) {
      process.kill(process.platform === 'win32' ? pid : -pid, signal);
    }
  };
  return {
    pid,
    done: new Promise((resolve) => child.on('close', (exitCode) => resolve({ exitCode, output, stdout }))),
    output: () => output,
    interrupt: () => signalGroup('SIGINT'),
    signalGroup,
  };
}
