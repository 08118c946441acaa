const NEWLINE = 0x0a;

/** Takes a line that is too long to keep, part by part. */
export interface LongLine {
  push(part: Buffer): void;
  end(): void;
}

/** A sink that splits its input into lines, in linear time. A line longer than `maxBytes` goes to the result of `startLongLine`. */
export function lineReader(
  onLine: (line: string, bytes: Buffer) => void,
  maxBytes = Infinity,
  startLongLine?: () => LongLine,
): (chunk: Buffer) => void {
  let parts: Buffer[] = [];
  let size = 0;
  let long: LongLine | undefined;

  function endLine(): void {
    const [bytes, ended] = [Buffer.concat(parts), long];
    [parts, size, long] = [[], 0, undefined];
    if (ended) ended.end();
    else onLine(bytes.toString(), bytes);
  }

  return (chunk) => {
    for (let start = 0; start < chunk.length;) {
      const end = chunk.indexOf(NEWLINE, start);
      // The chunk's memory may be used again by its reader.
      const part = Buffer.from(chunk.subarray(start, end < 0 ? undefined : end));
      parts.push(part);
      size += part.length;
      if (size > maxBytes) long ??= startLongLine?.();
      if (long) parts.splice(0).forEach(long.push, long);
      if (end >= 0) endLine();
      start = end < 0 ? chunk.length : end + 1;
    }
  };
}
