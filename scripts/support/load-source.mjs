import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import { buildSync } from 'esbuild';
import { root } from './run.mjs';

/** A TypeScript file of this project and its imports, as one CommonJS program. */
function bundleSource(entry) {
  return buildSync({ absWorkingDir: root, entryPoints: [entry], bundle: true, platform: 'node', write: false }).outputFiles[0].text;
}

/** The exports of such a file, for a script that shares code with the package. */
export function loadSource(entry) {
  const loaded = { exports: {} };
  compileFunction(bundleSource(entry), ['require', 'module'])(createRequire(import.meta.url), loaded);
  return loaded.exports;
}
