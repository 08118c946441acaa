import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { NodeFiles, PinnedPackages } from './pinned';
import { runTool } from './tool';

/** Runs in a process of its own, as postject prints harmless warnings about Node's sections, and keeps much memory. */
const INJECT = `require(process.argv[2]).inject('provider', 'NODE_SEA_BLOB', require('node:fs').readFileSync('blob'), {
  sentinelFuse: 'NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2',
  machoSegmentName: 'NODE_SEA',
});`;

export interface ExecutableRequest {
  readonly platform: string;
  readonly node: NodeFiles;
  readonly blob: Buffer;
  readonly packages: PinnedPackages;
  warn(message: string): void;
}

const scratchDirectory = (): string => fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-executable-'));

/** What goes into each executable: a program and the files it reads. Only the same version of Node can write it, but on any platform. */
export function buildBlob(node: NodeFiles, main: string | Buffer, assets: Readonly<Record<string, Buffer>>): Buffer {
  const cwd = scratchDirectory();
  try {
    const names = Object.fromEntries(Object.keys(assets).map((name) => [name, name]));
    // With `execArgvExtension`, it ignores NODE_OPTIONS, which is meant for other programs.
    const settings = { main: 'main.js', output: 'blob', disableExperimentalSEAWarning: true, execArgvExtension: 'none', assets: names };
    const files = { ...assets, 'main.js': main, 'sea.json': JSON.stringify(settings) };
    Object.entries(files).forEach(([name, content]) => fs.writeFileSync(path.join(cwd, name), content));
    runTool(node.program, ['--experimental-sea-config', 'sea.json'], cwd);
    return fs.readFileSync(path.join(cwd, 'blob'));
  } finally {
    fs.rmSync(cwd, { recursive: true });
  }
}

/** A copy of Node that runs the blob. */
export function buildExecutable({ platform, node, blob, packages, warn }: ExecutableRequest): Buffer {
  const api = packages.postject();
  const cwd = scratchDirectory();
  try {
    const file = path.join(cwd, 'provider');
    fs.copyFileSync(node.program, file);
    fs.chmodSync(file, 0o755);
    fs.writeFileSync(path.join(cwd, 'blob'), blob);
    fs.writeFileSync(path.join(cwd, 'inject.cjs'), INJECT);
    runTool(process.execPath, ['inject.cjs', api], cwd);
    // Injection breaks Node's signature, and macOS on arm64 starts nothing without one. An ad hoc signature is enough.
    if (platform.startsWith('darwin_')) {
      if (process.platform === 'darwin') runTool('codesign', ['--force', '--sign', '-', file], cwd);
      else warn(`The executable for ${platform} is unsigned, so it will not start on Apple silicon. Build it on a Mac.`);
    }
    return fs.readFileSync(file);
  } finally {
    fs.rmSync(cwd, { recursive: true });
  }
}

/** The Node that runs this, if a copy of it can be a single executable that works on other machines. */
export function runningNode(): NodeFiles | undefined {
  const built = process.config.variables as Readonly<Record<string, unknown>>;
  const [major, minor] = process.versions.node.split('.').map(Number);
  const canIgnoreOptions = major > 24 || (major === 24 && minor >= 7) || (major === 22 && minor >= 20);
  const isSuitable = built.single_executable_application === true && canIgnoreOptions;
  // Homebrew, conda and Linux distributions link Node to libraries of their own.
  const needsLibraries = Object.entries(built).some(([name, value]) => name.startsWith('node_shared') && String(value) === 'true');
  if (!isSuitable || needsLibraries || process.versions.bun || process.versions.deno || usesMusl()) return undefined;

  const licence = ['LICENSE', '../LICENSE', '../share/doc/nodejs/LICENSE']
    .map((file) => path.join(path.dirname(process.execPath), file))
    .find((file) => fs.existsSync(file) && fs.readFileSync(file, 'utf8').startsWith('Node.js is licensed'));
  return licence === undefined ? undefined : { program: process.execPath, licence: () => fs.readFileSync(licence, 'utf8') };
}

function usesMusl(): boolean {
  return process.platform === 'linux' && fs.readFileSync('/proc/self/maps', 'utf8').includes('ld-musl');
}
