import { posix } from 'node:path';
import { DiagnosticError } from '../diagnostic';
import { formatBytes } from '../limits';

/*
 * A bundle is a directory that is copied together with a script. Its archive is one line of JSON, which lists [name, size, isExecutable]
 * sorted by name, followed by the content of each file. It has no times, owners or other modes, so equal files give equal bytes. Archives
 * are stored in state, so this format must not change.
 */

/** At the top of a bundle, in the syntax of `.gitignore`. */
export const IGNORE_FILE = '.statefulignore';

export interface BundleFile {
  /** Its path in the bundle, with forward slashes. */
  readonly name: string;
  readonly content: Buffer;
  readonly isExecutable: boolean;
}

export function writeArchive(files: readonly BundleFile[]): Buffer {
  const sorted = [...files].sort((left, right) => (left.name < right.name ? -1 : 1));
  const index = sorted.map(({ name, content, isExecutable }) => [name, content.length, isExecutable]);
  return Buffer.concat([Buffer.from(`${JSON.stringify(index)}\n`), ...sorted.map(({ content }) => content)]);
}

/** An archive may come from state, so nothing in it is trusted. `origin` names it in errors. */
export function readArchive(archive: Buffer, origin: string): BundleFile[] {
  const refuse = (cause: string): never => {
    throw new DiagnosticError(`The copy of the bundle ${origin} is damaged`, `${cause} Synthesize again, or restore an earlier state.`);
  };
  let end = archive.indexOf('\n') + 1;
  const index = parseIndex(archive.toString('utf8', 0, end)) ?? refuse('Its list of files cannot be read.');
  const files = index.map(([name, size, isExecutable]) => {
    if (!staysInside(name)) refuse(`It has the path ${JSON.stringify(name)}, which could lead out of the bundle.`);
    end += size;
    return { name, content: archive.subarray(end - size, end), isExecutable };
  });
  return end === archive.length ? files : refuse('Its size does not match its list of files.');
}

function parseIndex(line: string): [string, number, boolean][] | undefined {
  const isRow = (row: unknown): boolean =>
    Array.isArray(row) && typeof row[0] === 'string' && Number.isInteger(row[1]) && row[1] >= 0 && typeof row[2] === 'boolean';
  try {
    const index: unknown = JSON.parse(line);
    return Array.isArray(index) && index.every(isRow) ? index : undefined;
  } catch {
    return undefined;
  }
}

/** Whether a relative path stays inside its directory on every platform. Windows drops the dots and spaces at the end of a name. */
export function staysInside(name: string): boolean {
  return !/[\\\p{Cc}]|^[a-z]:/iu.test(name) && name.split('/').every((part) => !/^[. ]*$/.test(part));
}

/** The script's name in the bundle, if it is inside. Only the text is used, since the paths in state may be of another machine. */
export function nameInBundle(bundle: string, script: string): string | undefined {
  const [directory, file] = [`${bundle}/`, script].map((path) => posix.normalize(path.replaceAll('\\', '/')));
  const prefix = directory === './' ? '' : directory;
  const name = file.slice(prefix.length);
  return file.startsWith(prefix) && staysInside(name) ? name : undefined;
}

/** Returns the named script from a bundle's files, and throws if it is missing. */
export function fileInBundle(files: readonly BundleFile[], name: string, origin: string): BundleFile {
  const file = files.find((candidate) => candidate.name === name);
  if (file) return file;
  throw new DiagnosticError(`The bundle ${origin} has no file ${name}`, `Check the path, and that ${IGNORE_FILE} does not leave it out.`);
}

/** A sentence that names the largest files, for an error about a bundle's size. */
export function nameLargest(files: readonly { name: string; size: number }[]): string {
  const largest = [...files].sort((left, right) => right.size - left.size).slice(0, 5);
  return `The largest files are ${largest.map(({ name, size }) => `${name} (${formatBytes(size)})`).join(', ')}.`;
}
