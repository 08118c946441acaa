import * as fs from 'node:fs';
import { inflateRawSync } from 'node:zlib';

/** The content of every member of a zip file, such as a saved plan, found through its central directory. */
export function unzipped(file: string): string {
  const zip = fs.readFileSync(file);
  let text = '';
  const mark = Buffer.from('PK\x01\x02');
  for (let at = zip.indexOf(mark, zip.readUInt32LE(zip.length - 6)); at >= 0; at = zip.indexOf(mark, at + 46)) {
    const header = zip.readUInt32LE(at + 42);
    const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
    text += inflateRawSync(zip.subarray(start, start + zip.readUInt32LE(at + 20))).toString('latin1');
  }
  return text;
}
