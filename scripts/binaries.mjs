// Runs `cdktf-stateful binaries` from this clone's build, with its downloads in .tools: [--platform OS_ARCH]... [--out DIRECTORY]
import path from 'node:path';
import { root, runMain, runNode } from './support/run.mjs';
import { toolsDirectory } from './support/tools.mjs';

await runMain(() => runNode('lib/bin/cli.js', ['binaries', '--out', path.join(root, 'dist/binaries'), ...process.argv.slice(2)], {
  env: { ...process.env, STATEFUL_CACHE_DIR: path.join(toolsDirectory, 'binaries') },
}));
