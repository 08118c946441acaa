import { readFileSync, Stats, statSync } from 'node:fs';
import { idText, isJsonObject, Json } from '../core/json';
import { parseJson } from '../core/json-parse';
import { orElse } from '../core/or-else';
import { decodeText } from '../core/text';

/** While its command runs, a file is parsed again each time that it grows, so a larger one is left until the end. */
const MAX_EARLY_BYTES = 1024 * 1024;

/** The `id` in what a command wrote. Anything but one whole JSON object has none, because a wrong ID could delete another object. */
export function idInOutput(bytes: Buffer): Json | undefined {
  const outputs = orElse<Json>(null, () => parseJson(decodeText(bytes)));
  return isJsonObject(outputs) && idText(outputs.id) !== undefined ? outputs.id : undefined;
}

/** A file that a command writes its result to. The command may also replace it, or remove it. */
export class OutputFile {
  private seenSize = 0;

  public constructor(public readonly variable: string, public readonly path: string, private readonly maxBytes: number) {}

  public get overflowed(): boolean {
    return this.size() > this.maxBytes;
  }

  /** Empty when there is nothing that can be read within the limit. */
  public read(): Buffer {
    const size = this.size();
    return size === 0 || size > this.maxBytes ? Buffer.alloc(0) : readFileSync(this.path);
  }

  /** The ID in the file, if the file's size has changed since the last call. */
  public findNewId(): Json | undefined {
    const before = this.seenSize;
    this.seenSize = this.size();
    return this.seenSize === before || this.seenSize > MAX_EARLY_BYTES ? undefined : orElse(undefined, () => idInOutput(this.read()));
  }

  private size(): number {
    const stats = orElse<Stats | undefined>(undefined, () => statSync(this.path));
    return stats?.isFile() ? stats.size : 0;
  }
}
