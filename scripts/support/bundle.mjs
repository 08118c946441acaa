import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { loadSource } from './load-source.mjs';
import { root } from './run.mjs';

const ENTRY_POINTS = {
  provider: 'provider/main.ts',
  service: 'provider/service.ts',
  'module-host': 'provider/module-host.ts',
  helper: 'provider/cli/helper.ts',
  cli: 'provider/cli/main.ts',
  documents: 'provider/documents.ts',
  runtime: 'provider/sdk/runtime/main.ts',
  starter: 'provider/starter.ts',
  standalone: 'provider/standalone.ts',
  executable: 'provider/executable.ts',
};

const OPTIONS = {
  absWorkingDir: root,
  bundle: true,
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  // Only a package's ES module lets esbuild leave out the code that we do not use.
  mainFields: ['module', 'main'],
  // Terraform starts the provider seven times in an apply and a plan, and Node parses all of it each time.
  minifyWhitespace: true,
  minifySyntax: true,
  banner: { js: '#!/usr/bin/env node' },
  // Keeps the real path of a linked node_modules out of the bundles, and so out of the version.
  preserveSymlinks: true,
  // With DEBUG set, the proxy agents would print passwords and request headers.
  alias: { debug: './provider/rest/client/silent-debug.ts' },
  logLevel: 'warning',
};

/** The programs that Terraform starts. Each is also a shell script, which tells Node the process ID of Terraform. */
const LAUNCHED = ['provider', 'starter'];
const LAUNCHER = `#!/bin/sh\n':' //; STATEFUL_JOB_TERRAFORM_PID=$PPID exec node "$0" "$@"`;

/** Writes the self-contained programs to lib/bin, with the provider's version and the notices of the packages inside them. */
export async function bundlePrograms() {
  const outdir = path.join(root, 'lib', 'bin');
  fs.rmSync(outdir, { recursive: true, force: true });
  const { metafile } = await build({ ...OPTIONS, entryPoints: ENTRY_POINTS, outdir, metafile: true });
  for (const file of LAUNCHED.map((name) => path.join(outdir, `${name}.js`))) {
    fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(OPTIONS.banner.js, () => LAUNCHER));
  }
  for (const name of Object.keys(ENTRY_POINTS)) {
    fs.chmodSync(path.join(outdir, `${name}.js`), 0o755);
  }
  const launcher = loadSource('provider/install/windows/launcher.ts').windowsLauncher('provider.js');
  const { INSTALLED_PROGRAMS } = loadSource('provider/core/entry.ts');
  const { versionOfBuild } = loadSource('provider/install/version.ts');
  const installed = Buffer.concat([...INSTALLED_PROGRAMS.map((file) => fs.readFileSync(path.join(outdir, file))), launcher]);
  fs.writeFileSync(path.join(outdir, 'provider.version'), versionOfBuild(readManifest(root).version, installed));
  fs.writeFileSync(path.join(outdir, 'THIRD-PARTY-NOTICES.txt'), notices(Object.keys(metafile.inputs)));
}

/** Writes the CLI alone, with `edit` applied to the text of each of its own source files. */
export async function bundleCli(outdir, edit) {
  const plugin = {
    name: 'edit',
    setup: ({ onLoad }) => onLoad({ filter: /[\\/]provider[\\/]cli[\\/].*\.ts$/ }, ({ path: file }) => (
      { contents: edit(fs.readFileSync(file, 'utf8')), loader: 'ts' }
    )),
  };
  await build({ ...OPTIONS, entryPoints: { cli: ENTRY_POINTS.cli }, outdir, plugins: [plugin] });
}

function notices(bundledFiles) {
  const { noticesOf, NOTICE_SEPARATOR } = loadSource('provider/install/notices.ts');
  return ['The programs in this directory include the following packages.\n', ...noticesOf(bundledFiles, root)].join(NOTICE_SEPARATOR);
}

function readManifest(directory) {
  return JSON.parse(fs.readFileSync(path.join(directory, 'package.json'), 'utf8'));
}
