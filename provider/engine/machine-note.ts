import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Json } from '../core/json';
import { hashOf } from '../core/json-write';
import { stateDirectory } from '../process/state-directory';

/** A fact that one run leaves on this machine for a later one. It is an empty file, named by a digest of its subject. */
export class MachineNote {
  private readonly file: string;

  public constructor(kind: string, subject: Json) {
    this.file = join(stateDirectory(), `${kind}.${hashOf(subject).slice(0, 32)}`);
  }

  public get exists(): boolean {
    return existsSync(this.file);
  }

  public set exists(exists: boolean) {
    if (exists) writeFileSync(this.file, '', { mode: 0o600 });
    else rmSync(this.file, { force: true });
  }
}
