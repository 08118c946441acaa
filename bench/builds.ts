import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import * as path from 'node:path';

const CLI = path.join(__dirname, '../lib/bin/cli.js');

export function runCli(directory: string, ...args: string[]): void {
  execFileSync(process.execPath, [CLI, ...args], { cwd: directory, stdio: ['ignore', 'ignore', 'pipe'] });
}

/** Builds the project in `directory` and adds it to the implied mirror of `home`. */
export function buildInto(home: string, directory: string, runtime = 'standalone'): void {
  runCli(directory, 'build', '--runtime', runtime);
  fs.cpSync(path.join(directory, 'dist/mirror'), path.join(home, '.terraform.d/plugins'), { recursive: true });
}

/** Builds a provider that has only an entry file and the `files` that it reads. */
export function buildEntry(home: string, entry: string, runtime?: string, files: Record<string, string> = {}): void {
  const directory = fs.mkdtempSync(path.join(home, 'project-'));
  Object.entries({ ...files, 'provider.ts': entry }).forEach(([name, text]) => fs.writeFileSync(path.join(directory, name), text));
  buildInto(home, directory, runtime);
}
