import { decodeText } from '../core/text';

/** Undoes what saving on Windows does to a script: a byte-order mark, UTF-16 and CRLF. */
export function normaliseScript(content: Buffer): Buffer {
  try {
    const text = decodeText(content);
    // With CR alone, a script is one line, often a comment: it would do nothing, and succeed.
    return Buffer.from(text.replaceAll(text.includes('\n') ? '\r\n' : '\r', '\n'));
  } catch {
    // Either text in a code page, or a script with an archive appended, whose bytes must not change.
    const bytes = content.toString('latin1');
    if (!bytes.includes('\n')) return Buffer.from(bytes.replaceAll('\r', '\n'), 'latin1');
    return /^[^\n]*\r\n/.test(bytes) ? Buffer.from(bytes.replaceAll('\r\n', '\n'), 'latin1') : content;
  }
}
