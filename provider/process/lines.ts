const NEWLINE = 0x0a;

/** A sink that gives whole lines, in time linear in their length. Past `maxBytes` it calls `onOverflow` and takes no more. */
export function lineReader(onLine: (line: string) => void, maxBytes = Infinity, onOverflow?: () => void): (chunk: Buffer) => void {
  let parts: Buffer[] = [];
  let size = 0;
  return (chunk) => {
    for (let start = 0; start < chunk.length && size <= maxBytes;) {
      const end = chunk.indexOf(NEWLINE, start);
      // The chunk's memory may be used again by its reader.
      const part = Buffer.from(chunk.subarray(start, end < 0 ? undefined : end));
      parts.push(part);
      size += part.length;
      if (size > maxBytes) {
        parts = [];
        onOverflow?.();
      } else if (end >= 0) {
        const line = Buffer.concat(parts).toString();
        [parts, size] = [[], 0];
        onLine(line);
      }
      start = end < 0 ? chunk.length : end + 1;
    }
  };
}
