// Builds the npm tarball, the Python wheel and the Go module into js/, python/ and go/ of dist/, or of the directory given.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { addGoWorker, addPythonTypes } from './support/handler-packages.mjs';
import { root, run, runMain, runNode } from './support/run.mjs';
import { installDependencies, installTools, toolsDirectory } from './support/tools.mjs';

const TARGETS = ['js', 'python', 'go'];
const { name, version } = JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8'));
const destination = path.resolve(process.argv[2] ?? path.join(root, 'dist'));

/** Code only: pacmak's own build would install publishing tools, and compile Go against the module proxy. */
function generate(directory) {
  return runNode('node_modules/jsii-pacmak/bin/jsii-pacmak', [
    '--targets', ...TARGETS, '--code-only', '--no-npmignore', '--rosetta-unknown-snippets=verbatim', '--outdir', directory,
  ], { env: { ...process.env, JSII_SILENCE_WARNING_END_OF_LIFE_NODE_VERSION: '20' } });
}

await runMain(async () => {
  await installDependencies();
  await Promise.all([runNode('scripts/build.mjs'), installTools(['python'])]);
  const sources = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-bindings-'));
  try {
    await generate(sources);
    addPythonTypes(path.join(sources, 'python'));
    addGoWorker(path.join(sources, 'go/cdktfstateful'));
    TARGETS.forEach((target) => fs.rmSync(path.join(destination, target), { recursive: true, force: true }));
    fs.cpSync(path.join(sources, 'js', `${name}@${version}.jsii.tgz`), path.join(destination, 'js', `${name}-${version}.tgz`));
    fs.cpSync(path.join(sources, 'go'), path.join(destination, 'go'), { recursive: true });
    await run(path.join(toolsDirectory, 'python/bin/python'), [
      '-m', 'pip', 'wheel', '--quiet', '--no-deps', '--wheel-dir', path.join(destination, 'python'), path.join(sources, 'python'),
    ]);
  } finally {
    fs.rmSync(sources, { recursive: true, force: true });
  }
});
