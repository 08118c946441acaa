import { Sink } from '../channel';

/** Splits a stream at the marker lines that the bootstrap script prints. It holds back only what could be the start of one. */
export function splitAtMarks(mark: string, onData: Sink, onMark: (label: string) => void): Sink {
  const opening = Buffer.from(`\x1e${mark} `);
  let held = Buffer.alloc(0);
  return (chunk) => {
    let rest = Buffer.concat([held, chunk]);
    for (;;) {
      const whole = rest.indexOf(opening);
      const last = rest.lastIndexOf(opening[0]);
      const isPartial = last >= 0 && rest.subarray(last).equals(opening.subarray(0, rest.length - last));
      const start = whole >= 0 ? whole : isPartial ? last : rest.length;
      if (start > 0) onData(rest.subarray(0, start));
      const end = whole < 0 ? -1 : rest.indexOf('\n', whole);
      if (end < 0) {
        held = rest.subarray(start);
        return;
      }
      onMark(rest.toString('utf8', whole + opening.length, end));
      rest = rest.subarray(end + 1);
    }
  };
}
