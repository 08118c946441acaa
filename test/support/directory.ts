import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import * as path from 'node:path';

const made: string[] = [];
afterAll(() => made.forEach((directory) => fs.rmSync(directory, { recursive: true, force: true })));

/** A new directory with these files, which is removed when the file's tests have run. */
export function directoryWith(files: Record<string, string | Buffer>): string {
  const directory = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), 'stateful-files-')));
  made.push(directory);
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(directory, name)), { recursive: true });
    fs.writeFileSync(path.join(directory, name), content);
  }
  return directory;
}
