import * as fs from 'node:fs';
import * as path from 'node:path';
import { writeIfChanged } from '../../install/mirror';
import { sha256 } from '../../core/sha256';

/** Lists the files that builds have written into a directory, each with the checksums that it may have. */
const WRITTEN_FILE = '.cdktf-stateful-build.json';

export interface OutputFile {
  /** Relative to the output directory, with forward slashes. */
  readonly name: string;
  readonly content: Buffer;
  readonly mode?: number;
  /** The content includes what the file already holds, so nothing is lost when it is overwritten. */
  readonly merged?: boolean;
}

/**
 * Writes the files in their order, then deletes what earlier builds left under the `replaced` prefixes.
 * It overwrites and deletes only files that a build wrote and that nobody has changed since.
 */
export function writeOutput(out: string, files: readonly OutputFile[], replaced: readonly string[]): void {
  const written = readWritten(out);
  const present = (name: string): string | undefined =>
    (fs.existsSync(path.join(out, name)) ? sha256(fs.readFileSync(path.join(out, name))) : undefined);
  const save = (): void => writeIfChanged(path.join(out, WRITTEN_FILE), jsonFile(Object.fromEntries([...written].sort())));

  const checksums = new Map(files.map(({ name, content }) => [name, sha256(content)]));
  const foreign: string[] = [];
  for (const { name, merged } of files) {
    const [found, wanted] = [present(name), checksums.get(name)!];
    if (found !== undefined && found !== wanted && !merged && !written.get(name)?.includes(found)) foreign.push(path.join(out, name));
    written.set(name, found === undefined ? [wanted] : [found, wanted]);
  }
  if (foreign.length > 0) {
    throw new Error('The build would overwrite files that it did not write, or that were changed since. '
      + `Move them away, or choose another --out:\n  ${foreign.join('\n  ')}`);
  }

  // Saved first, so that the files of an interrupted build are known to the next one.
  save();
  files.forEach(({ name, content, mode }) => writeIfChanged(path.join(out, name), content, mode));
  for (const [name, known] of written) {
    if (checksums.has(name)) {
      written.set(name, [checksums.get(name)!]);
    } else if (replaced.some((prefix) => name.startsWith(prefix))) {
      if (known.includes(present(name) ?? '')) removeWithEmptyParents(out, name);
      written.delete(name);
    }
  }
  save();
}

export function jsonFile(value: unknown): Buffer {
  return Buffer.from(`${JSON.stringify(value, undefined, 2)}\n`);
}

/** The JSON object in a file that a build wrote, or an empty one when there is no file. */
export function readJsonObject(file: string): Record<string, unknown> {
  if (!fs.existsSync(file)) return {};
  const text = fs.readFileSync(file, 'utf8');
  try {
    const value: unknown = JSON.parse(text);
    if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value as Record<string, unknown>;
  } catch {
    // The error below says so.
  }
  throw new Error(`${file} is not a JSON object. Restore it, or choose another --out.`);
}

function readWritten(out: string): Map<string, string[]> {
  const entries = Object.entries(readJsonObject(path.join(out, WRITTEN_FILE)));
  return new Map(entries.filter((entry): entry is [string, string[]] => Array.isArray(entry[1]) && !/\.\.[/\\]/.test(entry[0])));
}

/** Terraform would take an empty directory in a mirror for a package. */
function removeWithEmptyParents(out: string, name: string): void {
  fs.rmSync(path.join(out, name));
  for (let parent = path.dirname(name); parent !== '.'; parent = path.dirname(parent)) {
    if (fs.readdirSync(path.join(out, parent)).length > 0) return;
    fs.rmdirSync(path.join(out, parent));
  }
}
