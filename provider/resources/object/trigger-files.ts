import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import { resolve } from 'node:path';
import { Glob } from './globs';
import { dict, JsonObject } from '../../core/json';

const CHUNK_BYTES = 64 * 1024;

export interface TriggerFiles {
  /** By path. */
  readonly digests: JsonObject;
  /** The globs that match no file. */
  readonly unmatched: readonly string[];
}

/**
 * Hashes the files that the globs match, except those that a glob starting with `!` excludes. A glob that matches nothing keeps its digests
 * from `recorded`, because a checkout that has not been built yet must not look like an edit, which could replace the object.
 */
export function readTriggerFiles(texts: readonly string[], directory: string, recorded: JsonObject = dict()): TriggerFiles {
  const excluded = texts.filter((text) => text.startsWith('!')).map((text) => new Glob(text.slice(1), directory));
  const isWanted = (path: string): boolean => !excluded.some((glob) => glob.matches(path));
  const found = texts.filter((text) => !text.startsWith('!')).map((text) => new Glob(text, directory))
    .map((glob) => ({ glob, paths: glob.findFiles().filter(isWanted) }));
  const unmatched = found.filter(({ paths }) => paths.length === 0).map(({ glob }) => glob);
  const kept = Object.entries(recorded).filter(([path]) => isWanted(path) && unmatched.some((glob) => glob.matches(path)));
  const read = [...new Set(found.flatMap(({ paths }) => paths))].sort()
    .map((path) => [path.normalize(), digestOfFile(resolve(directory, path))] as const);
  return { digests: dict([...kept, ...read]), unmatched: unmatched.map(({ text }) => text) };
}

/** Git may check text out with either line ending, so CRLF counts as LF. As for Git, a file is text unless it has a NUL near its start. */
function digestOfFile(path: string): string {
  const hash = createHash('sha256');
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  const file = openSync(path, 'r');
  try {
    let isText: boolean | undefined;
    let held = '';
    for (let size = readSync(file, buffer); size > 0; size = readSync(file, buffer)) {
      const chunk = buffer.subarray(0, size);
      isText ??= !chunk.subarray(0, 8000).includes(0);
      if (isText) {
        const text = (held + chunk.toString('latin1')).replaceAll('\r\n', '\n');
        held = text.endsWith('\r') ? '\r' : '';
        hash.update(text.slice(0, text.length - held.length), 'latin1');
      } else {
        hash.update(chunk);
      }
    }
    return hash.update(held).digest('hex');
  } finally {
    closeSync(file);
  }
}
