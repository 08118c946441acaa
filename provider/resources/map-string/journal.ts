import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stateDirectory } from '../../process/state-directory';
import { sha256 } from '../../core/sha256';

/**
 * `pending`: the job is due or has started. `made`: its command succeeded, but the wait or the read after it failed. `unseen`: that read
 * did not find the object. `done`: the job finished.
 */
export type Mark = 'pending' | 'made' | 'unseen' | 'done' | 'deleted';

/**
 * Records on this machine how far an object's jobs have got. Terraform writes state before it runs a provisioner, and never tells
 * the provider the result. So the provider and the helper tell each other through empty files, one for each revision and mark.
 */
export class Journal {
  private readonly directory: string;

  public constructor(objectId: string) {
    this.directory = join(stateDirectory(), digest(objectId));
  }

  public mark(revision: string, mark: Mark): void {
    mkdirSync(this.directory, { recursive: true, mode: 0o700 });
    writeFileSync(this.file(revision, mark), '', { mode: 0o600 });
  }

  public unmark(revision: string, mark: Mark): void {
    rmSync(this.file(revision, mark), { force: true });
  }

  public has(revision: string, mark: Mark): boolean {
    return existsSync(this.file(revision, mark));
  }

  /** Gives `undefined` if this machine has no mark for the job, which may then have run on another machine. */
  public finished(revision: string): boolean | undefined {
    if (this.has(revision, 'done')) return true;
    return this.has(revision, 'pending') ? false : undefined;
  }

  /** Whether any revision has the mark. */
  public ever(mark: Mark): boolean {
    return existsSync(this.directory) && readdirSync(this.directory).some((name) => name.endsWith(`.${mark}`));
  }

  public clear(): void {
    rmSync(this.directory, { recursive: true, force: true });
  }

  private file(revision: string, mark: Mark): string {
    return join(this.directory, `${digest(revision)}.${mark}`);
  }
}

function digest(name: string): string {
  return sha256(name).slice(0, 32);
}
