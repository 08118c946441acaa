import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { messageOf } from '../contract/problem';
import { cannotStart } from './failure';
import { watchdog } from './watchdog';

let root: string | undefined;

/** This process's private directory. It is removed however the process ends. */
export function temporaryDirectory(): string {
  if (root !== undefined && existsSync(root)) return root;
  const made = mkdtempSync(join(resolve(tmpdir()), 'cdktf-stateful-run-'));
  watchdog.removeAfterExit(made);
  process.once('exit', () => {
    // Commands that still run need their files until the watchdog has stopped them.
    if (!watchdog.busy) remove(made);
  });
  return root = made;
}

/** The private files of one process that we start. Each method gives the path of what it wrote. */
export class Scratch {
  private directory?: string;
  private count = 0;

  public file(content: string): string {
    return this.write((path) => {
      writeFileSync(path, content, { mode: 0o600 });
      return path;
    });
  }

  /** Alone in its directory, so that it can keep its name. */
  public program(name: string, content: Buffer): string {
    return this.write((path) => {
      mkdirSync(path, { mode: 0o700 });
      writeFileSync(join(path, name), content, { mode: 0o700 });
      return join(path, name);
    });
  }

  public remove(): void {
    if (this.directory !== undefined) remove(this.directory);
  }

  private write(make: (path: string) => string): string {
    try {
      this.directory ??= mkdtempSync(join(temporaryDirectory(), 'files-'));
      return make(join(this.directory, String(this.count++)));
    } catch (error) {
      throw cannotStart(`a temporary file could not be written (${messageOf(error)})`,
        'Point TMPDIR at a writable directory with free space.');
    }
  }
}

function remove(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true });
  } catch {
    // On Windows a background child can hold a file open. That must not hide the command's result.
  }
}
