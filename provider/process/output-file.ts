import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { GRACE_MS } from './process-tree';
import { Json } from '../core/json';
import { idScanner, JsonScanner } from '../core/json-scanner';
import { MAX_SCANNED_BYTES } from '../core/limits';

const CHUNK_BYTES = 64 * 1024;

/** A file that a command writes its result to. The command may also replace it, or remove it. */
export class OutputFile {
  private stopAt?: number;
  private scannedSize = 0;

  public constructor(public readonly variable: string, public readonly path: string, private readonly maxBytes: number) {}

  public get overflowed(): boolean {
    return this.size() > this.maxBytes;
  }

  /** Whether to stop a command that has overflowed. One that may still be about to write its ID gets a few seconds more. */
  public mustStop(): boolean {
    if (this.stopAt === undefined) {
      const start = this.scan(CHUNK_BYTES);
      this.stopAt = performance.now() + (start.hasStopped || start.valueAt('id') !== undefined ? 0 : GRACE_MS);
    }
    return performance.now() >= this.stopAt || this.size() > MAX_SCANNED_BYTES;
  }

  /** Empty when there is nothing that can be read within the limit. */
  public read(): Buffer {
    const size = this.size();
    return size === 0 || size > this.maxBytes ? Buffer.alloc(0) : readFileSync(this.path);
  }

  /** The top-level `id`, for a file that is too large to read. */
  public findId(): Json | undefined {
    return this.scan(MAX_SCANNED_BYTES).valueAt('id');
  }

  /** The top-level `id` near the start of the file, if the file's size has changed since the last call. */
  public findNewId(): Json | undefined {
    const [before, size] = [this.scannedSize, this.size()];
    this.scannedSize = size;
    return size === before ? undefined : this.scan(CHUNK_BYTES).valueAt('id');
  }

  private scan(maxBytes: number): JsonScanner {
    const scanner = idScanner();
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    let file: number | undefined;
    try {
      file = openSync(this.path, 'r');
      for (let total = 0, length = 1; length > 0 && total < maxBytes && !scanner.hasStopped; total += length) {
        length = readSync(file, chunk);
        scanner.push(chunk.subarray(0, length));
      }
    } catch {
      // The overflow is the failure to report.
    } finally {
      if (file !== undefined) closeSync(file);
    }
    return scanner;
  }

  private size(): number {
    try {
      const stats = statSync(this.path);
      return stats.isFile() ? stats.size : 0;
    } catch {
      return 0;
    }
  }
}
