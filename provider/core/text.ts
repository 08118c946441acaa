import { TextDecoder } from 'node:util';

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be';

const SAMPLE_BYTES = 1024;

/** Reads UTF-8 or UTF-16, and drops a byte-order mark. Invalid bytes are an error, never U+FFFD. */
export function decodeText(bytes: Uint8Array): string {
  if (startsWith(bytes, 0xff, 0xfe, 0, 0) || startsWith(bytes, 0, 0, 0xfe, 0xff)) throw new Error('the text is UTF-32; write it as UTF-8');
  const encoding = detectEncoding(bytes);
  try {
    // A Node that was built without ICU's converters has no decoder for big-endian text.
    if (encoding === 'utf-16be') return new TextDecoder('utf-16le', { fatal: true }).decode(Buffer.from(bytes).swap16());
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new Error(encoding === 'utf-8'
      ? 'the text is not valid UTF-8: it may be in a Windows code page such as 1252, binary, or cut off; write it as UTF-8'
      : 'the text starts as UTF-16, but is not valid UTF-16: it may mix encodings, or have been cut off; write it as UTF-8');
  }
}

function detectEncoding(bytes: Uint8Array): Encoding {
  if (startsWith(bytes, 0xff, 0xfe)) return 'utf-16le';
  if (startsWith(bytes, 0xfe, 0xff)) return 'utf-16be';
  if (bytes.length % 2 !== 0) return 'utf-8';

  // Mostly Latin text, as JSON is, has a zero for the high byte of most units. UTF-8 text has next to none.
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  let little = 0;
  let big = 0;
  for (let index = 0; index < sample.length; index += 2) {
    if (sample[index] !== 0 && sample[index + 1] === 0) little++;
    if (sample[index] === 0 && sample[index + 1] !== 0) big++;
  }
  const half = sample.length / 4;
  if (little > half) return 'utf-16le';
  return big > half ? 'utf-16be' : 'utf-8';
}

function startsWith(bytes: Uint8Array, ...prefix: number[]): boolean {
  return prefix.every((byte, index) => bytes[index] === byte);
}

/** Replaces control characters with spaces, so that text from a spec cannot end a code comment or control the terminal. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ');
}
