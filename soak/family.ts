import * as fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

export interface Member {
  readonly pid: number;
  /** With the ID, it names one process: an ID alone can be used again. */
  readonly started: string;
  readonly command: string;
}

/** HashiCorp's providers outlive a killed Terraform. */
const FOREIGN = /terraform-provider-(null|external)/;
/** The provider gives its calls 10 s to end, and then its workers another 10 s. */
const SETTLE_MS = 25_000;

/** A child of ours and every descendant that it was seen to have, orphans too. It needs Linux's /proc. */
export class Family {
  private readonly members = new Map<number, Member>();

  /** `mark` is a variable, as `NAME=value`, that only the child was given. It shows orphans that were never seen as children. */
  public constructor(root: number, private readonly mark: string) {
    this.add(root);
  }

  /** Looks for new descendants, and gives all that still run. */
  public living(): Member[] {
    for (const { pid, started } of this.members.values()) {
      const now = inspect(pid);
      if (now?.started === started) {
        this.members.set(pid, now);
        childrenOf(pid).forEach((child) => this.add(child));
      } else {
        this.members.delete(pid);
      }
    }
    return [...this.members.values()];
  }

  /** Gives false if it had already ended. */
  public kill({ pid, started }: Member): boolean {
    return pid > 1 && inspect(pid)?.started === started && unlessGone(() => process.kill(pid, 'SIGKILL')) === true;
  }

  /** Waits for all to end. Kills and gives those of ours that do not. */
  public async settle(): Promise<Member[]> {
    for (const deadline = Date.now() + SETTLE_MS; ; await sleep(20)) {
      processesWith(this.mark).forEach((pid) => this.add(pid));
      const living = this.living();
      const ours = living.filter(({ command }) => !FOREIGN.test(command));
      if (ours.length > 0 && Date.now() < deadline) continue;
      living.forEach((member) => this.kill(member));
      return ours;
    }
  }

  private add(pid: number): void {
    const member = inspect(pid);
    if (member) this.members.set(pid, member);
  }
}

function inspect(pid: number): Member | undefined {
  return unlessGone(() => {
    const fields = fs.readFileSync(`/proc/${pid}/stat`, 'utf8').replace(/^.*\) /s, '').split(' ');
    const command = fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8').replace(/\0/g, ' ');
    return fields[0] === 'Z' ? undefined : { pid, started: fields[19], command };
  });
}

function childrenOf(pid: number): number[] {
  return (unlessGone(() => fs.readdirSync(`/proc/${pid}/task`)) ?? [])
    .flatMap((task) => unlessGone(() => fs.readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8').match(/\d+/g)) ?? [])
    .map(Number);
}

function processesWith(variable: string): number[] {
  return fs.readdirSync('/proc').filter((name) => /^\d+$/.test(name)).map(Number).filter((pid) => {
    try {
      return fs.readFileSync(`/proc/${pid}/environ`, 'utf8').split('\0').includes(variable);
    } catch {
      // It has ended, or is another user's.
      return false;
    }
  });
}

function unlessGone<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (['ENOENT', 'ESRCH'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}
