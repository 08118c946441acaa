import { chmodSync, existsSync, mkdirSync, rmSync, unlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { BundleFile } from '../core/bundle/archive';
import { messageOf } from '../core/diagnostic';
import { cannotStart } from './process-error';
import { newRunDirectoryPath, removeAbandonedDirectories } from './run-directory';
import { watchdog } from './watchdog';

let root: string | undefined;
let written = 0;

/** This process's private directory. It is removed when the process ends, or else by the next run. */
export function temporaryDirectory(): string {
  if (root !== undefined && existsSync(root)) return root;
  removeAbandonedDirectories();
  const made = newRunDirectoryPath();
  // The watchdog is told first, so that there is no moment at which a kill leaves the directory behind.
  watchdog.removeAfterExit(made);
  mkdirSync(made, { mode: 0o700 });
  process.once('exit', () => {
    // Commands that still run need their files until the watchdog has stopped them.
    if (!watchdog.busy) remove(made);
  });
  return root = made;
}

/**
 * The private files of one process that we start. Each method gives the path of what it wrote.
 * They have no directory of their own, as removing one can take half as long as starting the process.
 */
export class Scratch {
  private readonly paths: string[] = [];

  public file(content: string): string {
    return this.write((path) => {
      writeFileSync(path, content, { mode: 0o600 });
      return path;
    });
  }

  /** Alone in its directory, so that it can keep its name. */
  public program(name: string, content: Buffer): string {
    return join(this.directory([{ name, content, isExecutable: true }]), name);
  }

  /** The directory is private, so its files can have their usual modes, whatever the umask is. */
  public directory(files: readonly BundleFile[]): string {
    return this.write((path) => {
      mkdirSync(path, { mode: 0o700 });
      for (const { name, content, isExecutable } of files) {
        const file = join(path, name);
        mkdirSync(dirname(file), { recursive: true });
        writeFileSync(file, content, { flag: 'wx' });
        chmodSync(file, isExecutable ? 0o755 : 0o644);
      }
      return path;
    });
  }

  public remove(): void {
    for (const path of this.paths.splice(0)) {
      try {
        unlinkSync(path);
      } catch {
        remove(path);
      }
    }
  }

  private write(make: (path: string) => string): string {
    try {
      const path = join(temporaryDirectory(), `file-${written++}`);
      this.paths.push(path);
      return make(path);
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
