import { readFileSync, statSync } from 'node:fs';

/** A file that a command writes its result to. The command may also replace it, or remove it. */
export class OutputFile {
  public constructor(public readonly variable: string, public readonly path: string, private readonly maxBytes: number) {}

  public get overflowed(): boolean {
    return this.size() > this.maxBytes;
  }

  /** Empty when there is nothing that can be read within the limit. */
  public read(): Buffer {
    const size = this.size();
    return size === 0 || size > this.maxBytes ? Buffer.alloc(0) : readFileSync(this.path);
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
