import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { ProgramError, startProgram } from './program';

/** This file runs from lib/testing. */
const CLI = path.join(__dirname, '..', 'bin', 'cli.js');

interface MirrorFile {
  readonly name: string;
  readonly content: Buffer;
  readonly mode: number;
}

/** By entry file. They are kept in memory, because not every test runner would let us remove a directory at exit. */
const builds = new Map<string, Promise<MirrorFile[]>>();

/** Returns the absolute path of an entry file, or of a directory that `build` wrote. */
export function resolveProvider(given: string): string {
  const provider = path.resolve(given);
  if (!fs.existsSync(provider) || (fs.statSync(provider).isDirectory() && !fs.existsSync(path.join(provider, 'mirror')))) {
    throw new Error(`The option "provider" takes an entry file, or a directory that \`build\` wrote. ${provider} is neither.`);
  }
  return provider;
}

/** Returns a filesystem mirror that holds the provider. For an entry file, the mirror is `spare`, which is written if it is missing. */
export async function mirrorOf(provider: string, spare: string): Promise<string> {
  if (fs.statSync(provider).isDirectory()) return path.join(provider, 'mirror');
  const building = builds.get(provider) ?? build(provider);
  builds.set(provider, building);
  const files = await building;
  for (const { name, content, mode } of fs.existsSync(spare) ? [] : files) {
    fs.mkdirSync(path.dirname(path.join(spare, name)), { recursive: true });
    fs.writeFileSync(path.join(spare, name), content, { mode });
  }
  return spare;
}

async function build(entry: string): Promise<MirrorFile[]> {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-build-'));
  try {
    const out = path.join(scratch, 'dist');
    const command = [process.execPath, CLI, 'build', entry, '--runtime', 'node', '--out', out];
    const result = await startProgram(command, path.dirname(entry), {}).done;
    if (result.exitCode !== 0) throw new ProgramError(command, result);
    const mirror = path.join(out, 'mirror');
    return (fs.readdirSync(mirror, { recursive: true }) as string[]).flatMap((name) => {
      const status = fs.statSync(path.join(mirror, name));
      return status.isFile() ? [{ name, content: fs.readFileSync(path.join(mirror, name)), mode: status.mode }] : [];
    });
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}
