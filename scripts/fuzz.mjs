// Runs the tests in test/fuzz with many more inputs: `npm run fuzz -- [SEED] [RUNS]`.
import { randomInt } from 'node:crypto';
import { runNode } from './support/run.mjs';

const [seed = String(randomInt(2 ** 31)), runs = '50000'] = process.argv.slice(2);
if (!/^\d+$/.test(seed) || !/^[1-9]\d*$/.test(runs)) {
  console.error('Usage: npm run fuzz -- [SEED] [RUNS], both whole numbers');
  process.exit(2);
}
console.log(`Seed ${seed}, ${runs} inputs for each property`);
Object.assign(process.env, { FUZZ_SEED: seed, FUZZ_RUNS: runs });
await runNode('node_modules/jest/bin/jest.js', ['test/fuzz/', '--selectProjects', 'unit']).catch(() => process.exit(1));
