const NEWLINE = 0x0a;

/** A sink that splits its input into lines, in linear time. A line longer than `maxBytes` is given at once, cut to that length. */
export function lineReader(onLine: (line: string, bytes: Buffer, isCut: boolean) => void, maxBytes = Infinity): (chunk: Buffer) => void {
  let parts: Buffer[] = [];
  let size = 0;

  function take(part: Buffer, isLast: boolean): void {
    if (size > maxBytes) return;
    // The chunk's memory may be used again by its reader.
    parts.push(Buffer.from(part));
    size += part.length;
    if (!isLast && size <= maxBytes) return;
    const bytes = Buffer.concat(parts, Math.min(size, maxBytes));
    parts = [];
    onLine(bytes.toString(), bytes, size > maxBytes);
  }

  return (chunk) => {
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, start)) {
      take(chunk.subarray(start, end), true);
      [size, start] = [0, end + 1];
    }
    take(chunk.subarray(start), false);
  };
}
