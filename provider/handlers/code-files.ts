import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { record } from '../core/json';
import { CODE_DIRECTORY } from '../core/manifest';
import { messageOf, DiagnosticError } from '../core/diagnostic';
import { CODE_ATTRIBUTES, filesKeptInState, filesOf, Settings } from '../core/settings';

/** Copies of scripts, kept in state so that delete works after they are gone. By path. */
export type StoredFiles = Readonly<Record<string, { readonly sha256: string; readonly gzip: string }>>;

export interface LoadedFile {
  readonly content: Buffer;
  readonly sha256: string;
  /** Set when a file with this content is on disk. */
  readonly path?: string;
}

/** By digest: many objects hold a copy of the same code. */
const unpacked = new Map<string, Buffer>();

/** Finds the scripts that settings name: the stored copy where there is one, else the file. */
export class CodeFiles {
  public constructor(private readonly stored: StoredFiles = {}, private readonly directory = '.') {}

  public load(path: string): LoadedFile {
    const copy = this.stored[path];
    if (!copy) return fromDisk(this.directory === '.' ? path : resolve(this.directory, path));
    try {
      const file = fromDisk(path);
      if (file.sha256 === copy.sha256) return file;
    } catch {
      // The file may have been deleted, which is why state keeps a copy.
    }
    const content = unpacked.get(copy.sha256) ?? gunzipSync(Buffer.from(copy.gzip, 'base64'));
    unpacked.set(copy.sha256, content);
    return { content, sha256: copy.sha256 };
  }
}

/** Copies of the files that read and delete need. Those that have not changed keep their bytes, which vary with zlib's version. */
export function storeFiles(settings: Settings, before: StoredFiles = {}): StoredFiles {
  // A missing script is refused now, and not when it is needed.
  CODE_ATTRIBUTES.flatMap((name) => filesOf(settings[name])).forEach(fromDisk);
  return record(filesKeptInState(settings).map((path) => {
    const file = fromDisk(path);
    if (before[path]?.sha256 === file.sha256) return [path, before[path]];
    file.gzip ??= gzipSync(file.content).toString('base64');
    return [path, { sha256: file.sha256, gzip: file.gzip }];
  }));
}

interface DiskFile extends Required<LoadedFile> {
  gzip?: string;
}

/** Files that synth wrote are named by their content, so each is read once. */
const synthesized = new Map<string, DiskFile>();

function fromDisk(path: string): DiskFile {
  const known = synthesized.get(path);
  if (known) return known;
  const isSynthesized = path.startsWith(`${CODE_DIRECTORY}/`);
  let content: Buffer;
  try {
    content = readFileSync(path);
  } catch (error) {
    const fix = isSynthesized
      ? 'Synthesize again, and keep the whole of the stack\'s directory when you move it.'
      : 'Give a path relative to Terraform\'s directory, such as "${path.module}/script.sh".';
    throw new DiagnosticError(`Cannot read ${path}`, `${messageOf(error)}\n\n${fix}`);
  }
  const file = { content, path: resolve(path), sha256: createHash('sha256').update(content).digest('hex') };
  if (isSynthesized) synthesized.set(path, file);
  return file;
}
