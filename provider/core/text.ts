import { TextDecoder } from 'node:util';

/** Reads UTF-8, or UTF-16 that has a byte-order mark, and drops the mark. Invalid bytes are an error, never U+FFFD. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new Error(encoding === 'utf-8'
      ? 'the text is not valid UTF-8: it may be in a Windows code page such as 1252, binary, or cut off; write it as UTF-8'
      : 'the text starts as UTF-16, but is not valid UTF-16: it may mix encodings, or have been cut off; write it as UTF-8');
  }
}

/** The encoding that the byte-order mark names, or else UTF-8. It throws for two encodings that would pass as text with NULs in it. */
export function encodingOf(bytes: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  const start = Buffer.from(bytes.subarray(0, 4)).toString('hex');
  if (start === 'fffe0000' || start === '0000feff') throw new Error('the text is UTF-32; write it as UTF-8');
  if (start.startsWith('fffe')) return 'utf-16le';
  if (start.startsWith('feff')) return 'utf-16be';
  if (/^((?!00)..00){2}|^(00(?!00)..){2}/.test(start)) {
    throw new Error('the text looks like UTF-16 with no byte-order mark; write it as UTF-8');
  }
  return 'utf-8';
}

/** Replaces control characters with spaces, so that text from a spec cannot end a code comment or control the terminal. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ');
}
