import { randomUUID } from 'node:crypto';
import {
  closeSync, constants, mkdirSync, openSync, readdirSync, readFileSync, renameSync, rmSync, statSync, unlinkSync, writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { StateStamp } from './local-state';
import { TerraformRun } from './terraform-run';
import { orElse } from '../../core/or-else';
import { codeOf } from '../../process/process-error';

export const MAX_AGE_MS = 30 * 24 * 60 * 60 * 1000;
const MAX_ENTRIES = 10_000;
const MAX_STATES = 500;

/** Identifies the resource and the value that a create is for. Every string but `type` is a digest. */
export interface CreateDigests {
  readonly type: string;
  /** The construct's instance. In plain HCL the provider knows no address, so there it is the code, the options and the value. */
  readonly resource: string;
  /** The construct's instance, also for a map or string. The entries of release 0.2.0 lack it. */
  readonly address?: string;
  /** The code and options, which say what system issues the IDs. It is empty for a typed resource, whose type says that. */
  readonly family: string;
  /** Where read looks for the object. */
  readonly place: string;
  /** The values that an update cannot change. It is empty if there are none. */
  readonly fixed: string;
  /** The value, with the triggers if there are any. */
  readonly value: string;
  /** The value alone. The entries of release 0.2.0 lack it. */
  readonly desired?: string;
}

/** What is known of one create. It holds no values. */
export interface LogEntry extends CreateDigests {
  readonly time: number;
  readonly idempotencyKey: string;
  readonly lineage?: string;
  /** See `TerraformRun.environment`. */
  readonly environment?: string;
  /** Null for an ID that holds a secret. */
  readonly id?: string | null;
  readonly idDigest?: string;
  /** Create reported no ID, so the provider chose one. */
  readonly isIdGenerated?: boolean;
  readonly hasSucceeded?: boolean;
  /** For a map or string: read said gone just before the create. */
  readonly wasGone?: boolean;
  /** The Terraform process whose plan has a create that this entry may be for. */
  readonly plannedBy?: string | null;
  /** Set once Terraform has received the object and stopped the provider: the version of state before Terraform's final write. */
  readonly closedAt?: StateStamp | null;
}

/**
 * An entry on disk. Each line is a JSON object that adds to those before it, so a kill cannot damage what was written earlier.
 * The name says which processes own it: `RANDOM.TERRAFORM.PROVIDER`.
 */
export class EntryFile {
  public static write(run: TerraformRun, entry: LogEntry): EntryFile {
    mkdirSync(run.directory, { recursive: true, mode: 0o700 });
    const path = newPath(run);
    writeFileSync(path, JSON.stringify(entry), { mode: 0o600, flag: 'wx' });
    return new EntryFile(path, entry);
  }

  /** Newest first. It removes the closed entries that are too old, or too many. Any other may be the only trace of an object. */
  public static readAll(directory: string): EntryFile[] {
    return entriesOf(directory, MAX_ENTRIES).flatMap(({ path, isExpired }) => {
      const entry = unlessMissing(() => readEntry(path));
      const isOpen = entry?.idempotencyKey !== undefined && !entry.closedAt;
      if (!isExpired || isOpen) return entry?.idempotencyKey === undefined ? [] : [new EntryFile(path, entry)];
      rmSync(path, { force: true });
      return [];
    });
  }

  private unclaimedPath?: string;

  private constructor(public path: string, public entry: LogEntry) {}

  public get owner(): Pick<TerraformRun, 'terraform' | 'provider'> {
    const [, terraform, provider] = basename(this.path).split('.');
    return { terraform, provider };
  }

  public add(facts: Partial<LogEntry>): void {
    this.entry = { ...this.entry, ...facts };
    const file = unlessMissing(() => openSync(this.path, constants.O_WRONLY | constants.O_APPEND));
    if (file === undefined) return;
    try {
      writeFileSync(file, `\n${JSON.stringify(facts)}`);
    } finally {
      closeSync(file);
    }
  }

  /** Renames the file to belong to this run, and reads it again. If several processes try at once, exactly one succeeds. */
  public claim(run: TerraformRun): boolean {
    const path = newPath(run);
    return unlessMissing(() => {
      renameSync(this.path, path);
      [this.unclaimedPath, this.path] = [this.path, path];
      this.entry = readEntry(path);
      return true;
    }) ?? false;
  }

  /** Undoes `claim`, so that every error about the entry names the same file. */
  public release(): void {
    if (this.unclaimedPath === undefined) return;
    renameSync(this.path, this.unclaimedPath);
    this.path = this.unclaimedPath;
  }

  public remove(): void {
    unlessMissing(() => unlinkSync(this.path));
  }
}

/** Removes the oldest entry directories of other states, which may never be used again, unless they still have an entry. */
export function pruneStates({ directory }: TerraformRun): void {
  for (const { path, isExpired } of entriesOf(dirname(directory), MAX_STATES)) {
    if (isExpired && EntryFile.readAll(path).every(({ entry }) => entry.closedAt)) rmSync(path, { recursive: true, force: true });
  }
}

function entriesOf(directory: string, most: number): { path: string; isExpired: boolean }[] {
  const oldest = Date.now() - MAX_AGE_MS;
  return (unlessMissing(() => readdirSync(directory)) ?? []).map((name) => join(directory, name))
    .map((path) => ({ path, time: statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0 })).sort((left, right) => right.time - left.time)
    .map(({ path, time }, index) => ({ path, isExpired: index >= most || time < oldest }));
}

function newPath({ directory, terraform, provider }: TerraformRun): string {
  return join(directory, `${randomUUID()}.${terraform}.${provider}`);
}

function readEntry(path: string): LogEntry {
  const lines = readFileSync(path, 'utf8').split('\n');
  return Object.assign({}, ...lines.map((line) => orElse<unknown>({}, () => JSON.parse(line)))) as LogEntry;
}

function unlessMissing<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}
