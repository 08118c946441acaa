import { basename, join } from 'node:path';
import { ScriptProgram } from './program';
import { Scratch } from './scratch';
import { normaliseScript } from './script-text';
import { BundleFile } from '../core/bundle/archive';

/** The files of a script's bundle other than the script, as they are to be written. */
export function neighboursOf({ bundle }: ScriptProgram): BundleFile[] {
  return (bundle?.files ?? []).filter(({ name }) => name !== bundle?.script).map((file) => {
    const start = file.content.toString('latin1', 0, 4096).replace(/^\xef\xbb\xbf/, '');
    const isWindowsScript = (start.startsWith('#!') || /\.(ba)?sh$/.test(file.name)) && /^[^\n]*\r/.test(start);
    return isWindowsScript ? { ...file, content: normaliseScript(file.content) } : file;
  });
}

/** Writes a private copy of a script, with this content, among the files of its bundle. `root` is the directory that holds them all. */
export function copyScript(script: ScriptProgram, content: Buffer, scratch: Scratch): { root: string; file: string } {
  const name = script.bundle?.script ?? basename(script.name);
  const root = scratch.directory([...neighboursOf(script), { name, content, isExecutable: true }]);
  return { root, file: join(root, name) };
}
