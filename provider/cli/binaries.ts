import * as fs from 'node:fs';
import * as path from 'node:path';
import { parseArgs } from 'node:util';
import { version as packageVersion } from '../../package.json';
import { INSTALLED_PROGRAMS } from '../core/entry';
import { sha256 } from '../core/sha256';
import { BINARIES_INDEX, executablePath, ownPlatform, providerVersion, writeIfChanged } from '../install/mirror';
import { buildBlob, buildExecutable } from '../install/standalone/executable';
import { PinnedPackages, PINS } from '../install/standalone/pinned';
import { userCache } from '../install/user-cache';
import { versionOfBuild } from '../install/version';
import { jsonFile } from './build/output';
import { CliCommand, UsageError } from './command';

const PLATFORMS = Object.keys(PINS.node);
const DEFAULT_DIRECTORY = 'stateful-binaries';

export const binaries: CliCommand = {
  summary: 'Build the provider as single executables, for machines without Node',
  help: `Usage: cdktf-stateful binaries [--platform OS_ARCH]... [--out DIRECTORY]

Builds the provider as single executables, in a provider mirror. Pass its directory to the binaries option of StatefulProvider.
The command uses npm to download a pinned version of Node for each platform.

  --platform OS_ARCH  May be repeated. Default: ${PLATFORMS.join(', ')}.
  --out DIRECTORY     Default: ${DEFAULT_DIRECTORY}.`,

  run(args) {
    const { platform: platforms = PLATFORMS, out = DEFAULT_DIRECTORY } = parseArgs({
      args,
      options: { platform: { type: 'string', multiple: true }, out: { type: 'string' } },
    }).values;
    const unknown = platforms.find((platform) => !PLATFORMS.includes(platform));
    if (unknown !== undefined) throw new UsageError(`There is no executable for --platform "${unknown}". Use ${PLATFORMS.join(', ')}.`);
    if (out === '') throw new UsageError('--out is empty. Name a directory, or leave the option out.');
    buildMirror([...new Set(platforms)], out);
  },
};

function buildMirror(platforms: readonly string[], out: string): void {
  // This code runs bundled, from the directory that also holds the provider.
  const shipped = (file: string): Buffer => fs.readFileSync(path.join(__dirname, file));
  const packages = new PinnedPackages(userCache(), console.error);
  const ownNode = packages.node(ownPlatform());
  const blob = buildBlob(ownNode, shipped('executable.js'), Object.fromEntries(INSTALLED_PROGRAMS.map((file) => [file, shipped(file)])));

  // These executables get their own version, so that lock files and plugin caches do not confuse them with the provider that needs Node.
  const version = versionOfBuild(packageVersion, Buffer.concat([blob, Buffer.from(JSON.stringify(PINS))]));
  const checksums: Record<string, string> = {};
  for (const platform of platforms) {
    const file = executablePath(version, platform);
    const executable = buildExecutable({ platform, node: packages.node(platform), blob, packages, warn: console.warn });
    writeIfChanged(path.join(out, file), executable, 0o755);
    checksums[file] = sha256(executable);
    console.log(path.join(out, file));
  }
  writeIfChanged(path.join(out, BINARIES_INDEX), jsonFile({ version, builtFrom: providerVersion(__dirname), checksums }));
  writeIfChanged(path.join(out, 'SHA256SUMS'), Object.entries(checksums).map(([file, sum]) => `${sum}  ${file}\n`).join(''));
  writeIfChanged(path.join(out, 'THIRD-PARTY-NOTICES.txt'), shipped('THIRD-PARTY-NOTICES.txt'));
  writeIfChanged(path.join(out, 'NODE-LICENSE.txt'), ownNode.licence());
}
