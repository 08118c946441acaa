import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { sha256 } from '../core/sha256';

/** A file of a provider's package. */
export interface PackageFile {
  readonly name: string;
  readonly content: Buffer;
  readonly mode: number;
}

/** 1 January 1980, the earliest date that a zip file can hold. */
const FIXED_DATE = 0x21;
const DEFLATE = 8;
const UTF8_NAMES = 0x800;
const MADE_ON_UNIX = 0x314;
const REGULAR_FILE = 0o100000;

/** A zip file that depends on nothing but these files and the compression level. Each must be under 4 GiB. */
export function zipOf(files: readonly PackageFile[], level = 6): Buffer {
  const entries: Buffer[] = [];
  const directory: Buffer[] = [];
  let offset = 0;
  for (const { name, content, mode } of files) {
    // A gzip stream is a header of 10 bytes, the deflated data, its CRC-32 and its size.
    const gzip = gzipSync(content, { level });
    const [data, crc, path] = [gzip.subarray(10, -8), gzip.subarray(-8, -4), Buffer.from(name)];
    const common = [short(20, UTF8_NAMES, DEFLATE, 0, FIXED_DATE), crc, long(data.length, content.length), short(path.length, 0)];
    const entry = Buffer.concat([long(0x04034b50), ...common, path, data]);
    directory.push(long(0x02014b50), short(MADE_ON_UNIX), ...common, short(0, 0, 0), long((REGULAR_FILE | mode) * 0x10000, offset), path);
    entries.push(entry);
    offset += entry.length;
  }
  const listing = Buffer.concat(directory);
  const end = [long(0x06054b50), short(0, 0, files.length, files.length), long(listing.length, offset), short(0)];
  return Buffer.concat([...entries, listing, ...end]);
}

/** The `h1:` hash of a package, which lock files hold. It is the same for a directory and for a zip file of it. */
export function packageHash(checksums: Readonly<Record<string, string>>): string {
  const lines = Object.keys(checksums).sort().map((name) => `${checksums[name]}  ${name}\n`);
  return `h1:${createHash('sha256').update(lines.join('')).digest('base64')}`;
}

export function checksumsOf(files: readonly PackageFile[]): Record<string, string> {
  return Object.fromEntries(files.map(({ name, content }) => [name, sha256(content)]));
}

function short(...values: number[]): Buffer {
  const bytes = Buffer.alloc(values.length * 2);
  values.forEach((value, index) => bytes.writeUInt16LE(value, index * 2));
  return bytes;
}

function long(...values: number[]): Buffer {
  const bytes = Buffer.alloc(values.length * 4);
  values.forEach((value, index) => bytes.writeUInt32LE(value, index * 4));
  return bytes;
}
