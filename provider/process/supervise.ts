import { ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { Duplex, Writable } from 'node:stream';
import { Channel, openChannel, Sink } from './channel';
import { checkLaunch, explainSpawnError, Launch } from './launch';
import { stopTree } from './process-tree';
import { watchdog } from './watchdog';

export interface Streams {
  /** A file descriptor, which stays the caller's to close, or a pipe to write to. */
  readonly stdin: number | 'pipe';
  readonly stdout: Sink;
  /** For a slow `stdout`, so that a flood of output holds up nothing else. It may then fall behind the other streams. */
  readonly isPaced?: boolean;
  readonly stderr: Sink;
  /** Adds a two-way channel as file descriptor 3. */
  readonly control?: boolean;
}

/** How a process ended. If both fields are `null`, the process could not be stopped and we stopped waiting for it. */
export interface Exit {
  readonly code: number | null;
  readonly signal: NodeJS.Signals | null;
}

export interface Supervised {
  readonly stdin: Writable | null;
  readonly control?: Duplex;
  /** Resolves when the process has exited, its output is delivered and, after `stop`, its whole tree is gone. */
  readonly ended: Promise<Exit>;
  /** Starts to stop the process tree. If the process has already exited, it returns `false` and leaves background children alone. */
  stop(): boolean;
}

/** Starts a process in a group of its own, which is stopped if we die first. Rejects with a `ProcessError`. */
export async function supervise(launch: Launch, streams: Streams): Promise<Supervised> {
  checkLaunch(launch);
  const channels: Channel[] = [];
  let child: ChildProcess | undefined;
  try {
    try {
      watchdog.start();
      for (const sink of [streams.stdout, streams.stderr]) channels.push(openChannel(sink));
      child = watchdog.watchSpawned(channels[0].path, () => spawn(launch.argv[0], launch.argv.slice(1), {
        cwd: launch.workingDirectory,
        env: launch.environment,
        stdio: [streams.stdin, ...channels.map(({ stdio }) => stdio), ...streams.control ? ['pipe' as const] : []],
        detached: process.platform !== 'win32',
        windowsHide: true,
        windowsVerbatimArguments: launch.verbatim,
      }));
    } finally {
      channels[0]?.connect(child?.stdout, streams.isPaced);
      channels[1]?.connect(child?.stderr);
    }
    if (child.pid === undefined) throw (await once(child, 'error'))[0];
    return follow(child, child.pid, channels);
  } catch (error) {
    await closeAll(channels);
    throw explainSpawnError(error, launch);
  }
}

function follow(child: ChildProcess, pid: number, channels: readonly Channel[]): Supervised {
  let stopping: Promise<void> | undefined;
  let giveUp: () => void;
  const exited = new Promise<void>((resolve) => {
    child.once('exit', () => resolve());
    // The exit of a process that has just gone may not have been reported yet.
    giveUp = (): void => {
      const timer = setTimeout(resolve, 1000);
      void exited.then(() => clearTimeout(timer));
    };
  });
  // A child that does not read its input shows that by its exit.
  child.stdin?.on('error', () => {});

  async function end(): Promise<Exit> {
    await exited;
    await stopping;
    watchdog.release(pid);
    child.unref();
    await closeAll(channels);
    return { code: child.exitCode, signal: child.signalCode };
  }

  function stop(): boolean {
    if (child.exitCode !== null || child.signalCode !== null) return false;
    stopping ??= stopTree(pid)?.then(giveUp);
    return stopping !== undefined;
  }

  return { stdin: child.stdin, control: child.stdio[3] as Duplex | undefined, ended: end(), stop };
}

async function closeAll(channels: readonly Channel[]): Promise<void> {
  await Promise.all(channels.map((channel) => channel.close()));
}
