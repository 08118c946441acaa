import { closeSync, existsSync, openSync, readdirSync, readFileSync, readSync, statSync } from 'node:fs';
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

interface StateFile {
  readonly resources?: {
    mode: string;
    type: string;
    provider?: string;
    instances: { attributes?: { id?: unknown; hash?: unknown }; private?: string }[];
  }[];
}

const HEAD_BYTES = 4096;

/** The state file of the local backend, as far as it can be read. It may be missing, encrypted, or empty while Terraform writes it. */
export class LocalState {
  /** State commands name their backups after `backupStem`, whatever path the backend has. */
  public constructor(private readonly path: string, private readonly backupStem = path) {}

  public stamp(): StateStamp {
    return orElse<StateStamp>({}, () => {
      const { ino, birthtimeMs } = statSync(this.path);
      const head = headOf(this.path);
      const serial = /"serial":\s*(\d+)/.exec(head)?.[1];
      const lineage = /"lineage":\s*"([^"]+)"/.exec(head)?.[1];
      return { lineage, serial: serial ? Number(serial) : undefined, file: `${ino} ${birthtimeMs}` };
    });
  }

  /** The types of the resources that the provider with this address manages. It throws if the file cannot be read. */
  public typesOf(source: string): string[] {
    const { resources = [] } = JSON.parse(readFileSync(this.path, 'utf8')) as StateFile;
    const own = resources.filter(({ mode, provider }) => mode === 'managed' && provider?.includes(`["${source}"]`));
    return [...new Set(own.map(({ type }) => type))];
  }

  /** The resource instances in state, or `undefined` if it cannot be read. A state that has never been written has none. */
  public instances(): StoredInstance[] | undefined {
    return existsSync(this.path) ? instancesIn(this.path, Infinity) : [];
  }

  /** The resource instances in the backups that `terraform state rm` and `state mv` have written since that time. */
  public instancesInBackups(since: number): StoredInstance[] {
    const [directory, name] = [dirname(this.backupStem), basename(this.backupStem)];
    const isBackup = (other: string): boolean => other.startsWith(name) && /^\.\d+\.backup$/.test(other.slice(name.length));
    return orElse([], () => readdirSync(directory)).filter(isBackup).flatMap((other) => {
      const time = orElse(0, () => statSync(join(directory, other)).mtimeMs);
      return time < since ? [] : instancesIn(join(directory, other), time) ?? [];
    });
  }
}

/** An encrypted state has no `resources`. */
function instancesIn(file: string, time: number): StoredInstance[] | undefined {
  return orElse<StoredInstance[] | undefined>(undefined, () => {
    const { resources } = JSON.parse(readFileSync(file, 'utf8') || '{"resources":[]}') as StateFile;
    return resources?.filter(({ mode }) => mode === 'managed').flatMap(({ type, instances }) =>
      instances.map(({ attributes, private: privateState }) =>
        ({ type, id: String(attributes?.id), hash: attributes?.hash, privateState, time })));
  });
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
