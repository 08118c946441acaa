import { accessSync, constants, mkdirSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { privateDirectory } from './private-directory';

let chosen: string | undefined;

/** The directory where the provider keeps records on this machine between runs. They never hold an object's value. */
export function stateDirectory(): string {
  try {
    if (!chosen) {
      const states = process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state');
      mkdirSync(states, { recursive: true, mode: 0o700 });
      const directory = privateDirectory(join(states, 'cdktf-stateful'));
      accessSync(directory, constants.W_OK);
      chosen = directory;
    }
  } catch {
    // Some runners have no home, or one that cannot be written to.
    chosen = privateDirectory(join(tmpdir(), `cdktf-stateful-journal-${process.getuid?.() ?? 'user'}`));
  }
  return chosen;
}
