import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { WRITE_SOURCE } from './scripts';
import { formatBytes } from '../../../provider/core/limits';

const MAX_SOURCE_BYTES = 256 * 1024 * 1024;

interface Entry {
  /** Empty for the source itself, else `/a/b`. */
  readonly name: string;
  /** Absent for a directory. */
  readonly content?: Buffer;
  readonly isProgram?: boolean;
}

/** A file or directory, packed into a script that writes it. */
export interface Source {
  readonly isDirectory: boolean;
  readonly sha256: string;
  readonly script: Buffer;
  readonly args: string[];
}

export function packSource(path: string): Source {
  const entries = entriesOf(path);
  let start = 0;
  const index = Buffer.from(entries.map(({ name, content, isProgram }) => {
    const line = `${content ? (isProgram ? 755 : 644) : 'd'} ${start} ${content?.length ?? 0} ${name}\n`;
    start += content?.length ?? 0;
    return line;
  }).join(''));
  // The last byte is not valid UTF-8, so that the script is never treated as text whose line endings may be converted.
  const head = Buffer.concat([Buffer.from(WRITE_SOURCE), Buffer.of(0xff)]);
  return {
    isDirectory: !entries[0].content,
    sha256: digestOf(entries),
    script: Buffer.concat([head, index, ...entries.flatMap(({ content }) => content ?? [])]),
    args: [String(head.length), String(index.length)],
  };
}

/** Links are followed. */
function entriesOf(root: string): Entry[] {
  let bytes = 0;
  const visit = (name: string): Entry[] => {
    if (/[\r\n\\]/.test(name)) throw new Error(`${JSON.stringify(name)} has a line break or a backslash in its name. Rename it.`);
    const stats = fs.statSync(root + name);
    if (stats.isDirectory()) return [{ name }, ...fs.readdirSync(root + name).sort().flatMap((child) => visit(`${name}/${child}`))];
    if (!stats.isFile()) throw new Error(`${root + name} is neither a file nor a directory. Leave it out.`);
    bytes += stats.size;
    if (bytes > MAX_SOURCE_BYTES) throw new Error(`It is over the limit of ${formatBytes(MAX_SOURCE_BYTES)}. Use a smaller source.`);
    return [{ name, content: fs.readFileSync(root + name), isProgram: (stats.mode & 0o100) !== 0 }];
  };
  return visit('');
}

function digestOf(entries: readonly Entry[]): string {
  const sha256 = (content: Buffer): string => createHash('sha256').update(content).digest('hex');
  if (entries[0].content) return sha256(entries[0].content);
  const lines = entries.flatMap(({ name, content, isProgram }) =>
    (content ? [`${sha256(content)}  .${name}`, ...isProgram ? [`x .${name}`] : []] : [`.${name}`]));
  return sha256(Buffer.concat(lines.map((line) => Buffer.from(line)).sort(Buffer.compare).flatMap((line) => [line, Buffer.from('\n')])));
}
