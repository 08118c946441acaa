import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { userCache } from '../install/user-cache';
import { privateDirectory } from '../process/private-directory';

export interface CachedCode {
  /** V8's bytecode for the functions that have run so far. It holds nothing but what the source does. */
  readonly data: Buffer;
  /** The kinds of call that those runs served. */
  readonly calls: readonly string[];
}

const CHECKSUM_BYTES = 32;
const MAX_ENTRIES = 16;
const ENTRY_NAME = /^[0-9a-f]{64}(\.\d+)?$/;

/**
 * One program's entry in the user's cache of compiled code. It is a checksum, a line of calls, then the data.
 * V8 trusts the data, so an entry must be whole, for this source and this build of Node, and out of other users' reach.
 * The cache only saves time, so no method throws.
 */
export class CodeCache {
  /** There is none if it is turned off, or if there is no private directory for it. */
  public static open(source: Buffer, env = process.env): CodeCache | undefined {
    try {
      const directory = join(userCache(env), 'code');
      if (env.NODE_DISABLE_COMPILE_CACHE || !isAbsolute(directory)) return undefined;
      const node = [process.versions, process.arch, fs.statSync(process.execPath).size, process.execArgv, env.NODE_OPTIONS];
      return new CodeCache(privateDirectory(directory), createHash('sha256').update(JSON.stringify(node)).update(source).digest('hex'));
    } catch {
      return undefined;
    }
  }

  private constructor(private readonly directory: string, private readonly key: string) {}

  public read(): CachedCode | undefined {
    try {
      const entry = readOwnFile(join(this.directory, this.key));
      const body = entry.subarray(CHECKSUM_BYTES);
      if (!this.checksumOf(body).equals(entry.subarray(0, CHECKSUM_BYTES))) return undefined;
      const end = body.indexOf('\n');
      return { calls: JSON.parse(body.toString('utf8', 0, end)) as string[], data: body.subarray(end + 1) };
    } catch {
      return undefined;
    }
  }

  /** `make` is called only if the entry can be written. */
  public write(make: () => CachedCode): void {
    const temporary = join(this.directory, `${this.key}.${process.pid}`);
    try {
      // First, so that what failed writes have left goes too.
      this.evict();
      const descriptor = fs.openSync(temporary, 'wx', 0o600);
      const { calls, data } = make();
      const body = Buffer.concat([Buffer.from(`${JSON.stringify(calls)}\n`), data]);
      fs.writeFileSync(descriptor, Buffer.concat([this.checksumOf(body), body]));
      fs.closeSync(descriptor);
      fs.renameSync(temporary, join(this.directory, this.key));
    } catch {
      // The next start compiles the source, and tries again.
    }
  }

  private checksumOf(body: Buffer): Buffer {
    return createHash('sha256').update(this.key).update(body).digest();
  }

  /** Makes room for this entry, by removing those that were written longest ago. */
  private evict(): void {
    fs.readdirSync(this.directory)
      .filter((name) => ENTRY_NAME.test(name) && name !== this.key)
      .map((name) => join(this.directory, name))
      .map((file) => ({ file, written: fs.lstatSync(file).mtimeMs }))
      .sort((a, b) => b.written - a.written)
      .slice(MAX_ENTRIES - 1)
      .forEach(({ file }) => fs.rmSync(file, { force: true }));
  }
}

/** It checks the file that it has opened, as the directory may have been swapped since it was checked. */
function readOwnFile(file: string): Buffer {
  const descriptor = fs.openSync(file, 'r');
  try {
    const { uid, mode } = fs.fstatSync(descriptor);
    if (process.getuid && (uid !== process.getuid() || (mode & 0o077) !== 0)) throw new Error(`${file} is not private.`);
    return fs.readFileSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}
