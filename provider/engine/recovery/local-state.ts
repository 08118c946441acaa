import { closeSync, openSync, readdirSync, readFileSync, readSync, Stats, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { orElse } from '../../core/or-else';

/** Which state a file holds, and which version of it. A state that has never been written has only `file`. */
export interface StateStamp {
  /** Terraform's unique ID of the state. `serial` counts its writes. */
  readonly lineage?: string;
  readonly serial?: number;
  /** Tells the file from a later one of the same name. */
  readonly file?: string;
}

export interface StoredInstance {
  readonly type: string;
  readonly id: string;
  readonly hash?: unknown;
  /** The provider's private state, in base64. */
  readonly privateState?: string;
  /** When the file that holds it was written. */
  readonly time: number;
}

/** One version of the state. */
export interface StateVersion {
  readonly stamp: StateStamp;
  /** Absent if the file cannot be read. A state that has never been written has none. */
  readonly instances?: StoredInstance[];
}

interface StateFile {
  readonly lineage?: string;
  readonly serial?: number;
  readonly resources?: {
    mode: string;
    type: string;
    provider?: string;
    instances: { attributes?: { id?: unknown; hash?: unknown }; private?: string }[];
  }[];
}

const HEAD_BYTES = 4096;
/** A file that has been empty or cut short for this long is not being written. */
const LONGEST_WRITE_MS = 10_000;
const WRITE_POLL_MS = 1;

/** The state file of the local backend, as far as it can be read. It may be missing, encrypted, or empty while Terraform writes it. */
export class LocalState {
  /** State commands name their backups after `backupStem`, whatever path the backend has. */
  public constructor(private readonly path: string, private readonly backupStem = path) {}

  public stamp(): StateStamp {
    return orElse<StateStamp>({}, () => {
      const file = fileIdOf(statSync(this.path));
      const head = headOf(this.path);
      const serial = /"serial":\s*(\d+)/.exec(head)?.[1];
      const lineage = /"lineage":\s*"([^"]+)"/.exec(head)?.[1];
      return { lineage, serial: serial ? Number(serial) : undefined, file };
    });
  }

  /** The types of the resources that the provider with this address manages. It throws if the file cannot be read. */
  public typesOf(source: string): string[] {
    const { resources = [] } = JSON.parse(readFileSync(this.path, 'utf8')) as StateFile;
    const own = resources.filter(({ mode, provider }) => mode === 'managed' && provider?.includes(`["${source}"]`));
    return [...new Set(own.map(({ type }) => type))];
  }

  /**
   * Terraform empties the file before each write, so for much of an apply it looks as if it had never been written. If `wasWritten` says
   * otherwise, this waits for the write to end.
   */
  public read(wasWritten: (stamp: StateStamp) => boolean): StateVersion {
    for (const start = Date.now(); ; Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, WRITE_POLL_MS)) {
      const state = parsed(this.path);
      const stats = statSync(this.path, { throwIfNoEntry: false });
      if (!stats) return { stamp: {}, instances: [] };
      const file = fileIdOf(stats);
      if (state) return { stamp: { lineage: state.lineage, serial: state.serial, file }, instances: instancesIn(state, Infinity) };
      const isRecent = Date.now() < Math.min(start, stats.mtimeMs) + LONGEST_WRITE_MS;
      if (stats.size === 0 && !(isRecent && wasWritten({ file }))) return { stamp: { file }, instances: [] };
      if (!isRecent) return { stamp: this.stamp() };
    }
  }

  /** The resource instances in the backups that `terraform state rm` and `state mv` have written since that time. */
  public instancesInBackups(since: number): StoredInstance[] {
    const [directory, name] = [dirname(this.backupStem), basename(this.backupStem)];
    const isBackup = (other: string): boolean => other.startsWith(name) && /^\.\d+\.backup$/.test(other.slice(name.length));
    return orElse([], () => readdirSync(directory)).filter(isBackup).flatMap((other) => {
      const time = orElse(0, () => statSync(join(directory, other)).mtimeMs);
      return time < since ? [] : instancesIn(parsed(join(directory, other)), time) ?? [];
    });
  }
}

function parsed(file: string): StateFile | undefined {
  return orElse<StateFile | undefined>(undefined, () => JSON.parse(readFileSync(file, 'utf8')) as StateFile);
}

/** An encrypted state has no `resources`. */
function instancesIn(state: StateFile | undefined, time: number): StoredInstance[] | undefined {
  return state?.resources?.filter(({ mode }) => mode === 'managed').flatMap(({ type, instances }) =>
    instances.map(({ attributes, private: privateState }) =>
      ({ type, id: String(attributes?.id), hash: attributes?.hash, privateState, time })));
}

function fileIdOf({ ino, birthtimeMs }: Stats): string {
  return `${ino} ${birthtimeMs}`;
}

function headOf(path: string): string {
  const file = openSync(path, 'r');
  try {
    const head = Buffer.alloc(HEAD_BYTES);
    return head.toString('utf8', 0, readSync(file, head));
  } finally {
    closeSync(file);
  }
}
