import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { CommandSpec, OptionsSpec } from '../contract/command';
import { record } from '../contract/json';
import { CODE_DIRECTORY } from '../contract/manifest';
import { messageOf, Problem } from '../contract/problem';
import { COMMAND_ATTRIBUTES, Settings } from '../contract/settings';

/** Copies of scripts, kept in state so that delete works after they are gone. By path. */
export type StoredFiles = Readonly<Record<string, { readonly sha256: string; readonly gzip: string }>>;

interface LoadedFile {
  readonly content: Buffer;
  /** Set when a file with this content is on disk. */
  readonly path?: string;
}

/** Finds the scripts that settings name: the stored copy where there is one, else the file. */
export class CodeFiles {
  public constructor(private readonly stored: StoredFiles = {}) {}

  public load(path: string): LoadedFile {
    const copy = this.stored[path];
    if (!copy) return fromDisk(path);
    try {
      const file = fromDisk(path);
      if (file.sha256 === copy.sha256) return { content: file.content, path: file.path };
    } catch {
      // The copy is there for this case.
    }
    return { content: gunzipSync(Buffer.from(copy.gzip, 'base64')) };
  }
}

/** Copies of the files that read and delete need. Those that have not changed keep their bytes, which vary with zlib's version. */
export function storeFiles(settings: Settings, before: StoredFiles = {}): StoredFiles {
  const paths = [
    ...pathsIn(settings),
    ...Object.values(COMMAND_ATTRIBUTES).flatMap((name) => {
      const found = pathsIn(settings[name]);
      // Create and update always run from the configuration: a missing script is refused now, but none is copied.
      if (name !== 'on_create' && name !== 'on_update') return found;
      found.forEach(fromDisk);
      return [];
    }),
  ];
  return record(paths.sort().map((path) => {
    const file = fromDisk(path);
    if (before[path]?.sha256 === file.sha256) return [path, before[path]];
    file.gzip ??= gzipSync(file.content).toString('base64');
    return [path, { sha256: file.sha256, gzip: file.gzip }];
  }));
}

function pathsIn(spec: (OptionsSpec & Pick<CommandSpec, 'script'>) | undefined): string[] {
  const ofSecrets = Object.values(spec?.secrets ?? {}).flatMap((secret) => pathsIn(secret.command));
  return spec?.script === undefined ? ofSecrets : [spec.script, ...ofSecrets];
}

interface DiskFile extends Required<LoadedFile> {
  readonly sha256: string;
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
    throw new Problem(`Cannot read ${path}`, `${messageOf(error)}\n\n${fix}`);
  }
  const file = { content, path: resolve(path), sha256: createHash('sha256').update(content).digest('hex') };
  if (isSynthesized) synthesized.set(path, file);
  return file;
}
