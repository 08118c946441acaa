import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hashOf } from '../../core/json-write';
import { pause } from '../../process/abort';
import { Backoff, backoffMs } from '../../process/backoff';
import { lockDirectory } from '../../process/lock-claim';
import { cancelled } from '../../process/process-error';
import { findProcess, isAlive } from '../../process/process-table';

export type CreateOutcome = 'made' | 'failed';

/** One instance of a map or string. Instances that share a key may be the same real object. */
export interface Instance {
  readonly id: string;
  readonly keys: readonly string[];
}

interface Mark {
  readonly file: string;
  readonly state: CreateOutcome | 'creating' | 'deleting';
  readonly pid: number;
  readonly isOwn: boolean;
}

const RUN_DIRECTORY = /^run\.(\d+)-(\w*)$/;

const BACKOFF: Backoff = { firstMs: 10, maxMs: 100, jitter: 1 / 3 };

/**
 * Tracks the creates and deletes of one Terraform process. The provider and the helpers each run some of them, so they tell each
 * other through empty files, named `STATE.PID.INSTANCE.KEY...` with digests for the last two.
 *
 * A create and a delete that share a key never overlap: each writes its mark and only then looks for the other's, so at least one
 * sees the other, and the delete then waits. Unlike a lock, this lets creates overlap with each other.
 */
export class RunMarks {
  private static readonly runs = new Map<number, RunMarks>();

  /** The marks of the Terraform process with this ID. The first to ask for them removes those of runs that have ended. */
  public static of(terraformPid: number): RunMarks {
    const marks = RunMarks.runs.get(terraformPid) ?? new RunMarks(directoryOfRun(terraformPid));
    RunMarks.runs.set(terraformPid, marks);
    return marks;
  }

  public constructor(private readonly directory: string) {}

  /** `cameAfterCreation` says whether an error of `work` came after the object was made. */
  public async create(
    instance: Instance,
    signal: AbortSignal,
    work: () => Promise<unknown>,
    cameAfterCreation: (error: unknown) => boolean,
  ): Promise<void> {
    const release = this.write('creating', instance);
    try {
      for (let round = 0; this.isBusy('deleting', instance); round++) await wait(round, signal);
      await work();
      this.write('made', instance);
    } catch (error) {
      this.write(cameAfterCreation(error) ? 'made' : 'failed', instance);
      throw error;
    } finally {
      release();
    }
  }

  /** Runs a delete. If this run has tried to create another instance with one of the same keys, `work` gets that create's outcome. */
  public async delete<T>(instance: Instance, signal: AbortSignal, work: (other?: CreateOutcome) => Promise<T>): Promise<T> {
    let release = this.write('deleting', instance);
    for (let round = 0; this.isBusy('creating', instance); round++) {
      release();
      await wait(round, signal);
      release = this.write('deleting', instance);
    }
    try {
      const marks = this.read(instance);
      const states = marks.filter(({ isOwn }) => !isOwn).map(({ state }) => state);
      // A create that is still marked as running, and whose process has died, has failed.
      const failed = states.includes('failed') || marks.some(({ state, pid, isOwn }) => state === 'creating' && !isOwn && !isAlive(pid));
      const result = await work(states.includes('made') ? 'made' : failed ? 'failed' : undefined);
      // `terraform test` applies and destroys in one process, and there the last instance of an object must delete it.
      for (const { file } of marks.filter(({ isOwn }) => isOwn)) rmSync(file, { force: true });
      return result;
    } finally {
      release();
    }
  }

  private isBusy(state: Mark['state'], instance: Instance): boolean {
    return this.read(instance).some((mark) => mark.state === state && isAlive(mark.pid));
  }

  /** Gives the function that removes the mark. */
  private write(state: Mark['state'], { id, keys }: Instance): () => void {
    const file = join(this.directory, [state, process.pid, ...[id, ...keys].map(digest)].join('.'));
    mkdirSync(this.directory, { recursive: true, mode: 0o700 });
    writeFileSync(file, '', { mode: 0o600 });
    return () => rmSync(file, { force: true });
  }

  private read({ id, keys }: Instance): Mark[] {
    const wanted = keys.map(digest);
    return readdirSync(this.directory).filter((name) => wanted.some((key) => name.includes(key))).map((name) => {
      const [state, pid, instance] = name.split('.');
      return { file: join(this.directory, name), state: state as Mark['state'], pid: Number(pid), isOwn: instance === digest(id) };
    });
  }
}

function directoryOfRun(terraformPid: number): string {
  const root = lockDirectory();
  const directory = join(root, `run.${terraformPid}-${findProcess(terraformPid)?.start ?? ''}`);
  for (const name of existsSync(directory) ? [] : readdirSync(root)) {
    const run = RUN_DIRECTORY.exec(name);
    if (run && !isAlive(Number(run[1]), run[2])) rmSync(join(root, name), { recursive: true, force: true, maxRetries: 3 });
  }
  return directory;
}

function digest(text: string): string {
  return hashOf(text).slice(0, 32);
}

async function wait(round: number, signal: AbortSignal): Promise<void> {
  await pause(backoffMs(BACKOFF, round), signal);
  if (signal.aborted) throw cancelled(false);
}
