// With no arguments: lint, type check, API check, build and every test. With arguments: build, then jest with those arguments.
// `--unit` runs the unit tests alone, and installs no tools. The last line counts the results.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { runNode } from './support/run.mjs';
import { installDependencies, installTools } from './support/tools.mjs';

const unitOnly = process.argv.includes('--unit');
const jestArguments = process.argv.slice(2).filter((argument) => argument !== '--unit');
const totals = { passed: 0, failed: 0 };

/** Counts a stage that fails as one failure. */
async function succeeds(stage, work) {
  try {
    await work();
    return true;
  } catch (error) {
    console.error(`FAIL ${stage}: ${error.message}`);
    totals.failed += 1;
    return false;
  }
}

/** The tools are downloaded while the project is built and checked. */
async function buildAndCheck() {
  await installDependencies();
  const checked = runNode('scripts/build.mjs').then(() => process.argv.length === 2 && check());
  await Promise.all([checked, unitOnly || installTools()]);
}

function check() {
  // The build has already checked src/.
  const typeCheck = (project) => succeeds(`type check of ${project}`, () => runNode('node_modules/typescript/bin/tsc', ['-p', project]));
  return Promise.all([
    succeeds('lint', () => runNode('node_modules/eslint/bin/eslint.js', ['--max-warnings=0', '.'])),
    succeeds('API reference', () => runNode('scripts/api.mjs', ['check-docs'])),
    succeeds('API compatibility', () => runNode('scripts/api.mjs', ['check-baseline'])),
    typeCheck('provider').then(() => typeCheck('testing')),
  ]);
}

async function test() {
  const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'stateful-results-'));
  const file = path.join(directory, 'results.json');
  const args = [...jestArguments, ...(unitOnly ? ['--selectProjects', 'unit', 'model'] : []), '--json', `--outputFile=${file}`];
  const failure = await runNode('node_modules/jest/bin/jest.js', args).catch((error) => error);
  const results = fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, 'utf8')) : undefined;
  fs.rmSync(directory, { recursive: true });

  const failed = results ? results.numFailedTests + results.numRuntimeErrorTestSuites : 0;
  totals.passed += results?.numPassedTests ?? 0;
  totals.failed += failed;
  if (failure && failed === 0) {
    throw failure;
  }
}

if (await succeeds('build', buildAndCheck)) {
  await succeeds('jest', test);
}
console.log(`${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed === 0 ? 0 : 1;
