import { isUtf8 } from 'node:buffer';
import { basename, join } from 'node:path';
import { cannotStart } from './process-error';
import { ScriptProgram } from './program';
import { Scratch } from './scratch';
import { BundleFile } from '../core/bundle/archive';
import { messageOf } from '../core/diagnostic';
import { decodeText, encodingOf } from '../core/text';

/** Undoes what saving on Windows does to a script: a byte-order mark, UTF-16 and CRLF. */
export function normaliseScript({ name, content }: { name: string; content: Buffer }): Buffer {
  let bytes: Buffer;
  try {
    bytes = isUtf8(content) || encodingOf(content) !== 'utf-8' ? Buffer.from(decodeText(content)) : content;
  } catch (error) {
    throw cannotStart(`in the script "${name}", ${messageOf(error)}`, 'Save the script again as UTF-8.');
  }
  // Latin-1 keeps each byte, as a script may be in a code page, or have an archive appended.
  const text = bytes.toString('latin1');
  // With CR alone, a script is one line, often a comment: it would do nothing, and succeed.
  if (!text.includes('\n')) return Buffer.from(text.replaceAll('\r', '\n'), 'latin1');
  return isUtf8(bytes) || /^[^\n]*\r\n/.test(text) ? Buffer.from(text.replaceAll('\r\n', '\n'), 'latin1') : bytes;
}

/** The files of a script's bundle other than the script, as they are to be written. */
export function neighboursOf({ bundle }: ScriptProgram): BundleFile[] {
  return (bundle?.files ?? []).filter(({ name }) => name !== bundle?.script).map((file) => {
    const start = file.content.toString('latin1', 0, 4096).replace(/^\xef\xbb\xbf/, '');
    const isWindowsScript = (start.startsWith('#!') || /\.(ba)?sh$/.test(file.name)) && /^[^\n]*\r/.test(start);
    return isWindowsScript ? { ...file, content: normaliseScript(file) } : file;
  });
}

/** Writes a private copy of a script, with this content, among the files of its bundle. `root` is the directory that holds them all. */
export function copyScript(script: ScriptProgram, content: Buffer, scratch: Scratch): { root: string; file: string } {
  const name = script.bundle?.script ?? basename(script.name);
  const root = scratch.directory([...neighboursOf(script), { name, content, isExecutable: true }]);
  return { root, file: join(root, name) };
}
