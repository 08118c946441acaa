// Builds lib/ and .jsii. A step whose inputs have not changed is skipped.
import fs from 'node:fs';
import path from 'node:path';
import { bundlePrograms } from './support/bundle.mjs';
import { cachedStep, filesIn } from './support/cached-step.mjs';
import { root, runMain, runNode } from './support/run.mjs';

const SETTINGS = ['package.json', 'package-lock.json', 'tsconfig.json', 'scripts/build.mjs'];

/** The folders of provider/ that the library imports from, or is compiled with. */
const SHARED = ['provider/core', 'provider/install', 'provider/schema', 'provider/sdk', 'provider/settings'];

function generateProtocol() {
  const script = 'scripts/generate-protocol.mjs';
  const sources = filesIn('provider/protocol').filter((file) => /\.(proto|yaml)$/.test(file));
  const inputs = [...SETTINGS, script, 'scripts/support/protocol-tables.mjs', ...sources];
  return cachedStep({ name: 'protocol', inputs, outputs: ['provider/protocol/generated'] }, () => runNode(script));
}

function buildPrograms() {
  const inputs = [...SETTINGS, 'provider', 'scripts/support/bundle.mjs'];
  return cachedStep({ name: 'programs', inputs, outputs: ['lib/bin'] }, bundlePrograms);
}

function buildLibrary() {
  const outputs = ['lib/src', 'lib/provider', 'lib/testing', '.jsii'];
  const shared = SHARED.flatMap(filesIn).filter((file) => !file.startsWith('provider/sdk/runtime/'));
  const inputs = [...SETTINGS, 'src', ...shared, 'testing', 'README.md'];
  return cachedStep({ name: 'library', inputs, outputs }, async () => {
    // The compiler leaves the output of deleted sources in place.
    outputs.forEach((output) => fs.rmSync(path.join(root, output), { recursive: true, force: true }));
    await runNode('node_modules/jsii/bin/jsii', ['--silence-warnings=reserved-word'], {
      env: { ...process.env, JSII_SILENCE_WARNING_END_OF_LIFE_NODE_VERSION: '20' },
    });
  });
}

await runMain(() => Promise.all([generateProtocol().then(buildPrograms), buildLibrary()]));
