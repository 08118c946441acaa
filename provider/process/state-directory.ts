import { accessSync, constants, mkdirSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { privateDirectory } from './private-directory';

let chosen: string | undefined;

/** Where the provider keeps notes on this machine from one run to the next. They never hold a value. */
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
