import { BundleFile } from '../core/bundle/archive';

export type Program = ShellProgram | ExecProgram | ScriptProgram;

/** Run by `/bin/sh -c`, or `cmd.exe` on Windows, unless there is an `interpreter` to append the text to. */
export interface ShellProgram {
  kind: 'shell';
  text: string;
  interpreter?: readonly string[];
}

export interface ExecProgram {
  kind: 'exec';
  argv: readonly string[];
}

/** The files that are copied together with a script. */
interface Bundle {
  readonly files: readonly BundleFile[];
  /** The script's name among them. */
  readonly script: string;
  /** A digest of both. */
  readonly sha256: string;
}

export interface ScriptProgram {
  kind: 'script';
  name: string;
  content: Buffer;
  /** The absolute path of a file with this content, if there is one. */
  path?: string;
  bundle?: Bundle;
  args: readonly string[];
}
