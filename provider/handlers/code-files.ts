import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { fileInBundle, readArchive } from '../core/bundle/archive';
import { packBundle } from '../core/bundle/pack';
import { refuseSecretFiles } from '../settings/secret-files';
import { dict } from '../core/json';
import { CODE_DIRECTORY } from '../settings/manifest';
import { messageOf, DiagnosticError } from '../core/diagnostic';
import { sha256 } from '../core/sha256';
import { CODE_ATTRIBUTES, CodeFile, filesKeptInState, filesOf, Settings } from '../settings/settings';
import { ScriptProgram } from '../process/program';

/** Copies of scripts and bundles, kept in state so that delete works after they are gone. By path. */
export type StoredFiles = Readonly<Record<string, { readonly sha256: string; readonly gzip: string }>>;

export type LoadedScript = Pick<ScriptProgram, 'content' | 'path' | 'bundle'> & { readonly sha256: string };

interface LoadedFile {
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

  public load(code: CodeFile): LoadedScript {
    const file = this.find(code);
    if (code.script === undefined) return file;
    const files = readArchive(file.content, code.path);
    const { content } = fileInBundle(files, code.script, code.path);
    const digest = sha256(`${file.sha256}/${code.script}`);
    return { content, sha256: digest, bundle: { files, script: code.script, sha256: digest } };
  }

  private find(code: CodeFile): LoadedFile {
    const { path, script } = code;
    const copy = this.stored[path];
    if (!copy) return fromDisk({ path: this.directory === '.' ? path : resolve(this.directory, path), script });
    try {
      // A bundle always runs from a copy, so there is no need to read its directory.
      const file = script === undefined ? fromDisk(code) : undefined;
      if (file?.sha256 === copy.sha256) return file;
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
  const files = new CodeFiles();
  CODE_ATTRIBUTES.flatMap((name) => filesOf(settings[name])).forEach((code) => files.load(code));
  const kept = filesKeptInState(settings);
  // Synth has checked the bundles of a construct.
  if (!settings.construct) refuseSecretFiles(settings, kept.flatMap((code) => files.load(code).bundle?.files ?? []));
  return dict(kept.map((code) => {
    const [{ path }, file] = [code, fromDisk(code)];
    if (before[path]?.sha256 === file.sha256) return [path, before[path]];
    file.gzip ??= gzipSync(file.content).toString('base64');
    return [path, { sha256: file.sha256, gzip: file.gzip }];
  }));
}

/** The digest that a copy of the script or bundle would have now. */
export function digestOnDisk(code: CodeFile): string {
  return fromDisk(code).sha256;
}

/** A digest as plans show it. Synth puts the same number of digits in the path of a script. */
export function shortDigest(sha256: string): string {
  return sha256.slice(0, 16);
}

interface DiskFile extends Required<LoadedFile> {
  gzip?: string;
}

/**
 * Caches two kinds of file. Those that synth wrote are named by their content, and so never change. A bundle's directory is read once so
 * that files which a command leaves in it cannot fail the copy into state after the object has been created.
 */
const readOnce = new Map<string, DiskFile>();

function fromDisk({ path, script }: CodeFile): DiskFile {
  const isSynthesized = path.startsWith(`${CODE_DIRECTORY}/`);
  const isDirectory = script !== undefined && !isSynthesized;
  const key = isDirectory ? `${resolve(path)}/` : path;
  const known = readOnce.get(key);
  if (known) return known;
  let content: Buffer;
  try {
    content = isDirectory ? packBundle(path) : readFileSync(path);
  } catch (error) {
    if (error instanceof DiagnosticError) throw error;
    const fix = isSynthesized
      ? 'Synthesize again, and keep the whole of the stack\'s directory when you move it.'
      : 'Give a path relative to Terraform\'s directory, such as "${path.module}/script.sh".';
    throw new DiagnosticError(`Cannot read ${path}`, `${messageOf(error)}\n\n${fix}`);
  }
  const file = { content, path: resolve(path), sha256: sha256(content) };
  if (isSynthesized || isDirectory) readOnce.set(key, file);
  return file;
}
