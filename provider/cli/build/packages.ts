import * as fs from 'node:fs';
import * as path from 'node:path';
import { API_FILE, DEFINITION_FILE, RUNTIME_FILES } from '../../install/definition';
import { ownPlatform } from '../../install/mirror';
import { NOTICE_SEPARATOR } from '../../install/notices';
import { buildBlob, buildExecutable, runningNode } from '../../install/standalone/executable';
import { PinnedPackages } from '../../install/standalone/pinned';
import { userCache } from '../../install/user-cache';
import { windowsLauncher } from '../../install/windows/launcher';
import { PackageFile } from '../../install/zip';

/** What a provider's package is made from, on any platform. */
export interface Contents {
  /** The directory lib/bin. */
  readonly programs: string;
  /** The name of the file that Terraform starts, without `.exe`. */
  readonly executable: string;
  readonly definition: string;
  readonly api?: Buffer;
  readonly notices: readonly string[];
}

/** Gives the files that Terraform installs on a platform. */
export type Packager = (platform: string) => PackageFile[];

const file = (name: string, content: string | Buffer, mode = 0o644): PackageFile =>
  ({ name, content: typeof content === 'string' ? Buffer.from(content) : content, mode });

/** For a provider that runs on the Node of the machine that runs Terraform. */
export function nodePackager(contents: Contents): Packager {
  const { 'starter.js': starter, ...others } = programsOf(contents);
  return (platform) => [
    ...platform.startsWith('windows_')
      ? [file(`${contents.executable}.exe`, windowsLauncher('starter.js'), 0o755), file('starter.js', starter)]
      : [file(contents.executable, starter, 0o755)],
    ...Object.entries(others).map(([name, content]) => file(name, content)),
    // Without it, Node would take these for ES modules inside a project that is one.
    file('package.json', '{"type":"commonjs"}\n'),
    noticesFile(contents.notices),
  ];
}

/** Packages a provider that contains Node: the running Node if it is suitable and `pinned` is false, and otherwise the pinned version. */
export function standalonePackager(contents: Contents, pinned: boolean, progress: (line: string) => void): Packager {
  const packages = new PinnedPackages(userCache(), progress);
  const running = pinned ? undefined : runningNode();
  const ownNode = running ?? packages.node(ownPlatform());
  const blob = buildBlob(ownNode, fs.readFileSync(path.join(contents.programs, 'standalone.js')), programsOf(contents));
  const warn = (message: string): void => progress(`Warning: ${message}`);
  return (platform) => {
    const executable = buildExecutable({ platform, node: running ?? packages.node(platform), blob, packages, warn });
    return [
      file(contents.executable + (platform.startsWith('windows_') ? '.exe' : ''), executable, 0o755),
      noticesFile([...contents.notices, ownNode.licence()]),
    ];
  };
}

function programsOf({ programs, definition, api }: Contents): Record<string, Buffer> {
  const ours = ['starter.js', ...RUNTIME_FILES].map((name) => [name, fs.readFileSync(path.join(programs, name))] as const);
  return { ...Object.fromEntries(ours), [DEFINITION_FILE]: Buffer.from(definition), ...api && { [API_FILE]: api } };
}

function noticesFile(notices: readonly string[]): PackageFile {
  return file('THIRD-PARTY-NOTICES.txt', notices.join(NOTICE_SEPARATOR));
}
