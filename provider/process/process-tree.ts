import { execFile } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { Backoff, backoffMs } from './backoff';
import { findProcess, listProcesses, ProcessEntry } from './process-table';
import { orElse } from '../core/or-else';

/** From SIGTERM to SIGKILL. */
export const GRACE_MS = 5000;
/** Some processes outlive SIGKILL: those of another user, and those stuck in the kernel. */
const GIVE_UP_MS = 2000;
const BACKOFF: Backoff = { firstMs: 5, maxMs: 100 };

let ownGroup: number | undefined;

/** To `kill`, group 0 means our own and group 1 means every process. */
export function isForeignGroup(group: number): boolean {
  ownGroup ??= findProcess(process.pid)?.group ?? process.pid;
  return Number.isInteger(group) && group > 1 && group !== ownGroup && group !== process.pid;
}

/**
 * Stops the group that `leader` started, and the descendants that left it. Resolves once all are gone.
 * If the leader turns out to have exited, it signals nothing and gives `undefined`.
 */
export function stopTree(leader: number): Promise<void> | undefined {
  if (!isForeignGroup(leader)) return Promise.resolve();
  if (process.platform === 'win32') {
    return new Promise((resolve) => execFile('taskkill', ['/PID', String(leader), '/T', '/F'], { windowsHide: true }, () => resolve()));
  }

  const tree = new Tree(leader);
  const table = listProcesses();
  // Asked last, because a command can finish in the time that the listing takes.
  if (findProcess(leader)?.zombie) return undefined;
  // A suspended process acts on SIGTERM only once it runs again.
  tree.signal(table, 'SIGTERM', 'SIGCONT');
  return killAfterGrace(tree);
}

async function killAfterGrace(tree: Tree): Promise<void> {
  const killAt = performance.now() + GRACE_MS;
  for (let round = 0; tree.alive() && performance.now() < killAt + GIVE_UP_MS; round++) {
    if (performance.now() >= killAt) tree.signal(listProcesses(), 'SIGKILL');
    await sleep(backoffMs(BACKOFF, round));
  }
}

class Tree {
  /** Start times by process ID. Once a process has lost its parent, only this map shows that it belongs to the tree. */
  private readonly seen = new Map<number, string>();

  public constructor(private readonly leader: number) {}

  public alive(): boolean {
    const table = listProcesses();
    return table.length === 0 ? send(-this.leader, 0) : this.members(table).length > 0;
  }

  public signal(table: readonly ProcessEntry[], ...signals: NodeJS.Signals[]): void {
    const strays = this.members(table).filter(({ group }) => group !== this.leader && isForeignGroup(group));
    for (const signal of signals) {
      send(-this.leader, signal);
      for (const { pid } of strays) send(pid, signal);
    }
  }

  private members(table: readonly ProcessEntry[]): ProcessEntry[] {
    const members = new Set(table.filter(({ pid, group, session, start }) =>
      group === this.leader || session === this.leader || this.seen.get(pid) === start));
    // The loop also visits what it adds.
    for (const { pid, start } of members) {
      this.seen.set(pid, start);
      for (const entry of table) {
        if (entry.parent === pid || entry.group === pid) members.add(entry);
      }
    }
    return [...members].filter(({ zombie }) => !zombie);
  }
}

function send(target: number, signal: NodeJS.Signals | 0): boolean {
  if (!isForeignGroup(Math.abs(target))) return false;
  return orElse(false, () => process.kill(target, signal));
}
