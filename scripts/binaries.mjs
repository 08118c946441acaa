// Builds the provider as single executables, in the layout of a provider mirror: [--platform OS_ARCH]... [--out DIRECTORY]
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { INSTALLED_PROGRAMS, providerVersion } from './support/bundle.mjs';
import { bundleSource, loadSource } from './support/load-source.mjs';
import { root, runMain } from './support/run.mjs';
import { toolsDirectory } from './support/tools.mjs';

const require = createRequire(import.meta.url);
const inPrograms = (file) => path.join(root, 'lib/bin', file);

const { PINS, PinnedPackages } = loadSource('provider/install/standalone/pinned.ts');
const { buildBlob, buildExecutable } = loadSource('provider/install/standalone/executable.ts');

await runMain(async () => {
  const { platform: platforms, out } = parseArgs({
    options: {
      platform: { type: 'string', multiple: true, default: Object.keys(PINS.node) },
      out: { type: 'string', default: path.join(root, 'dist/binaries') },
    },
  }).values;
  const mirrors = require('../lib/provider/install/mirror.js');
  const packages = new PinnedPackages(path.join(toolsDirectory, 'binaries'), console.error);
  platforms.forEach((platform) => packages.node(platform));
  const ownNode = packages.node(mirrors.ownPlatform());
  const assets = Object.fromEntries(INSTALLED_PROGRAMS.map((file) => [file, fs.readFileSync(inPrograms(file))]));
  const blob = buildBlob(ownNode, bundleSource('provider/executable.ts'), assets);

  // Lock files and plugin caches must not take these for the provider that needs Node, so the version is another.
  const version = providerVersion(Buffer.concat([blob, Buffer.from(JSON.stringify(PINS))]));
  const checksums = {};
  for (const platform of platforms) {
    const file = mirrors.executablePath(version, platform);
    const executable = buildExecutable({ platform, node: packages.node(platform), blob, packages, warn: console.warn });
    mirrors.writeIfChanged(path.join(out, file), executable, 0o755);
    checksums[file] = createHash('sha256').update(executable).digest('hex');
    console.log(path.join(out, file));
  }
  const index = { version, builtFrom: mirrors.providerVersion(inPrograms('.')), checksums };
  fs.writeFileSync(path.join(out, mirrors.BINARIES_INDEX), `${JSON.stringify(index, undefined, 2)}\n`);
  fs.writeFileSync(path.join(out, 'SHA256SUMS'), Object.entries(checksums).map(([file, sum]) => `${sum}  ${file}\n`).join(''));
  fs.copyFileSync(inPrograms('THIRD-PARTY-NOTICES.txt'), path.join(out, 'THIRD-PARTY-NOTICES.txt'));
  fs.writeFileSync(path.join(out, 'NODE-LICENSE.txt'), ownNode.licence());
});
