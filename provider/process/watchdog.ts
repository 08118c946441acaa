import { ChildProcess, spawn } from 'node:child_process';
import { Socket } from 'node:net';
import { GRACE_MS, isForeignGroup } from './process-tree';
import { toolEnvironment } from './system-tools';

/*
 * Reads one instruction a line until the pipe closes, which happens however this process ends: `+GROUP` watches a process group,
 * `-GROUP` stops watching it, and `=PREFIX` adds paths to remove, which collect in "$@".
 * A command runs before its group is known, so `?FIFO` names the standard output of one that is about to start, until the next `+` or `?`.
 * If the pipe closes in between, the command is found in /proc by that output. It leads its own session, whose ID is its group's.
 * This process was the FIFOs' reader, so they get a new one. Otherwise a command that prints in a trap would die of SIGPIPE.
 */
const SCRIPT = `
trap '' HUP INT TERM
groups=' '
starting=
while IFS= read -r line; do
  value=\${line#?}
  case $line in
    +*) groups="$groups$value "; starting= ;;
    -*) case $groups in *" $value "*) groups="\${groups%% $value *} \${groups#* $value }" ;; esac ;;
    =*) set -- "$@" "$value" ;;
    [?]*) starting=$value ;;
  esac
done
session() { IFS= read -r line <"$1/stat" && set -- \${line##*) } && case "$groups$$ " in *" $4 "*) ;; *) groups="$groups$4 " ;; esac; }
[ -z "$starting" ] || for process in /proc/[0-9]*; do
  [ "$process/fd/1" -ef "$starting" ] && session "$process"
done
send() {
  left=
  for group in $groups; do [ "$group" -gt 1 ] && kill -s "$1" -- "-$group" && left="$left $group"; done
  groups=$left
  [ -n "$left" ]
}
await() {
  ticks=$1
  while [ "$ticks" -gt 0 ] && send 0; do
    if sleep 0.1; then ticks=$((ticks - 1)); else sleep 1; ticks=$((ticks - 10)); fi
  done
}
if send 0; then
  readers=
  for prefix; do
    for fifo in "$prefix"/fifo-*; do
      [ -p "$fifo" ] && { cat <&3 & readers="$readers $!"; } 3<>"$fifo"
    done
  done
  send TERM; send CONT; await ${GRACE_MS / 100}
  send KILL; await 10
  [ -z "$readers" ] || kill -s KILL $readers
fi
for prefix; do rm -rf -- "$prefix"*; done
`;

/** Cleans up when this process is killed. Windows has none; there, libuv's job object ends our children. */
class Watchdog {
  private child?: ChildProcess;
  private readonly groups = new Set<number>();
  private readonly prefixes = new Set<string>();

  /** Whether it would have to stop a command if this process ended now. */
  public get busy(): boolean {
    return this.child !== undefined && this.groups.size > 0;
  }

  /** Starts the watchdog unless it is already running, and returns its process ID. */
  public start(): number | undefined {
    if (this.child || process.platform === 'win32') return this.child?.pid;
    const child = spawn('/bin/sh', ['-c', SCRIPT, 'cdktf-stateful-watchdog'], {
      cwd: '/', env: toolEnvironment(), detached: true, stdio: ['pipe', 'ignore', 'ignore'],
    });
    const forget = (): void => {
      if (this.child === child) this.child = undefined;
    };
    child.on('error', forget).on('exit', forget).unref();
    (child.stdin as Socket | undefined)?.on('error', forget).unref();
    this.child = child;
    for (const prefix of this.prefixes) this.send(`=${prefix}`);
    for (const group of this.groups) this.send(`+${group}`);
    return child.pid;
  }

  /** Calls `start`, and watches the group of the process that it starts, which writes to `fifo` if it has one. */
  public watchSpawned(fifo: string | undefined, start: () => ChildProcess): ChildProcess {
    if (fifo !== undefined && !fifo.includes('\n')) this.send(`?${fifo}`);
    let child: ChildProcess | undefined;
    try {
      return child = start();
    } finally {
      if (child?.pid === undefined) this.send('?');
      else this.watch(child.pid);
    }
  }

  public watch(group: number): void {
    if (!isForeignGroup(group)) return;
    this.start();
    this.groups.add(group);
    this.send(`+${group}`);
  }

  public release(group: number): void {
    if (this.groups.delete(group)) this.send(`-${group}`);
  }

  /** Has every path that starts with `prefix` removed, once our commands have stopped. */
  public removeAfterExit(prefix: string): void {
    // An instruction is one line, and the first line of a longer path would name something else.
    if (this.prefixes.has(prefix) || prefix.includes('\n')) return;
    this.start();
    this.prefixes.add(prefix);
    this.send(`=${prefix}`);
  }

  private send(instruction: string): void {
    this.child?.stdin?.write(`${instruction}\n`);
  }
}

export const watchdog = new Watchdog();
