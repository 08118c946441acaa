// Builds the npm tarball, the Python wheel and the Go module into js/, python/ and go/ of dist/, or of the directory given.
// The tarball and the wheel for cdktn go into cdktn/ there. `--only cdktf` or `--only cdktn` builds the packages for one of the two.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { buildForCdktn } from './support/cdktn-package.mjs';
import { addGoWorker, addPythonTypes } from './support/handler-packages.mjs';
import { root, run, runMain, runNode } from './support/run.mjs';
import { installDependencies, installTools, toolsDirectory } from './support/tools.mjs';

const FRAMEWORKS = {
  cdktf: (destination) => pack(root, destination),
  cdktn: (destination) => withScratch(async (directory) => {
    await installTools(['cdktn']);
    await buildForCdktn(directory);
    await pack(directory, path.join(destination, 'cdktn'));
  }),
};

async function withScratch(use) {
  const directory = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-bindings-')));
  try {
    await use(directory);
  } finally {
    fs.rmSync(directory, { recursive: true, force: true });
  }
}

/** Packs the built npm package in `project` for each of its languages. */
function pack(project, destination) {
  const { name, version, jsii } = JSON.parse(fs.readFileSync(path.join(project, 'package.json'), 'utf8'));
  const targets = ['js', ...Object.keys(jsii.targets)];
  return withScratch(async (sources) => {
    // Code only: pacmak's own build would install publishing tools, and compile Go against the module proxy.
    await runNode('node_modules/jsii-pacmak/bin/jsii-pacmak', [
      '--targets', ...targets, '--code-only', '--no-npmignore', '--rosetta-unknown-snippets=verbatim', '--outdir', sources,
    ], { cwd: project, env: { ...process.env, JSII_SILENCE_WARNING_END_OF_LIFE_NODE_VERSION: '20' } });
    targets.forEach((target) => fs.rmSync(path.join(destination, target), { recursive: true, force: true }));
    fs.cpSync(path.join(sources, 'js', `${name}@${version}.jsii.tgz`), path.join(destination, 'js', `${name}-${version}.tgz`));
    if (targets.includes('go')) {
      addGoWorker(path.join(sources, 'go/cdktfstateful'));
      fs.cpSync(path.join(sources, 'go'), path.join(destination, 'go'), { recursive: true });
    }
    addPythonTypes(path.join(sources, 'python'));
    await run(path.join(toolsDirectory, 'python/bin/python'), [
      '-m', 'pip', 'wheel', '--quiet', '--no-deps', '--wheel-dir', path.join(destination, 'python'), path.join(sources, 'python'),
    ]);
  });
}

await runMain(async () => {
  const { values: { only }, positionals } = parseArgs({ options: { only: { type: 'string' } }, allowPositionals: true });
  if (only !== undefined && !Object.hasOwn(FRAMEWORKS, only)) throw new Error(`--only takes cdktf or cdktn, but got "${only}".`);
  await installDependencies();
  await Promise.all([runNode('scripts/build.mjs'), installTools(['python'])]);
  const destination = path.resolve(positionals[0] ?? path.join(root, 'dist'));
  await Promise.all((only ? [only] : Object.keys(FRAMEWORKS)).map((framework) => FRAMEWORKS[framework](destination)));
});
