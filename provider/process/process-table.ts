import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { codeOf } from './process-error';
import { toolEnvironment } from './system-tools';

export interface ProcessEntry {
  readonly pid: number;
  readonly parent: number;
  readonly group: number;
  /** Known only where there is a /proc. */
  readonly session?: number;
  /** Letters and digits that tell this process from a later one with the same ID. */
  readonly start: string;
  /** It has exited, but no parent has reaped it. In a container that may never happen. */
  readonly zombie: boolean;
}

const HAS_PROC = process.platform === 'linux' && existsSync('/proc/self/stat');

/** Empty if the system does not provide the information. */
export function listProcesses(): ProcessEntry[] {
  if (!HAS_PROC) return fromPs('-A');
  return readdirSync('/proc').filter((name) => /^\d+$/.test(name)).flatMap((name) => fromProc(Number(name)) ?? []);
}

export function findProcess(pid: number): ProcessEntry | undefined {
  return HAS_PROC ? fromProc(pid) : fromPs('-p', String(pid))[0];
}

/** With a `start`, a later process with the same ID does not count. Without one, it is cheap enough to poll. */
export function isAlive(pid: number, start = ''): boolean {
  // The signal comes first. After a look that found nothing, it could reach a process that has only just been given the ID.
  const reach = signalReach(pid);
  if (reach === 'absent') return false;
  const entry = HAS_PROC || start !== '' ? findProcess(pid) : undefined;
  if (entry) return !entry.zombie && (start === '' || start === entry.start);
  // /proc may hide the processes of other users. One of our own that is not there has exited since the signal.
  return !HAS_PROC || reach === 'foreign' || existsSync(`/proc/${pid}/stat`);
}

function signalReach(pid: number): 'own' | 'foreign' | 'absent' {
  try {
    return pid > 0 && process.kill(pid, 0) ? 'own' : 'absent';
  } catch (error) {
    return codeOf(error) === 'EPERM' ? 'foreign' : 'absent';
  }
}

function fromProc(pid: number): ProcessEntry | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
    // The name before these fields may hold spaces and parentheses.
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    const [parent, group, session] = fields.slice(1, 4).map(Number);
    // The state is that of the first thread, which others can outlive.
    const zombie = /^[ZX]/.test(fields[0]) && Number(fields[17]) <= 1;
    return { pid, parent, group, session, start: fields[19], zombie };
  } catch {
    return undefined;
  }
}

export function fromPs(...selection: string[]): ProcessEntry[] {
  if (process.platform === 'win32') return [];
  const columns = ['pid=', 'ppid=', 'pgid=', 'stat=', 'lstart='].flatMap((column) => ['-o', column]);
  const { stdout } = spawnSync('ps', [...selection, ...columns], { env: toolEnvironment(), encoding: 'utf8', maxBuffer: 64 * 1024 * 1024 });
  return [...(stdout ?? '').matchAll(/^ *(\d+) +(\d+) +(\d+) +(\S+) +(.+)$/gm)].map(([, pid, parent, group, state, start]) => ({
    pid: Number(pid), parent: Number(parent), group: Number(group), start: start.replace(/\W/g, ''), zombie: state.startsWith('Z'),
  }));
}

/** Text that names a process, and no later one with the same ID. It can be part of a file's name. */
export function identify(pid: number): string {
  return `${pid}-${findProcess(pid)?.start ?? ''}`;
}

export function isRunning(identity: string): boolean {
  const [pid, start] = identity.split('-');
  return isAlive(Number(pid), start);
}
