// Builds, installs the programs that the benchmark needs, and runs it with this script's arguments.
import { runMain, runNode } from './support/run.mjs';
import { installDependencies, installTools } from './support/tools.mjs';

await runMain(async () => {
  await installDependencies();
  await Promise.all([runNode('scripts/build.mjs'), installTools(['terraform', 'providers', 'go-providers', 'gitea', 'github-spec'])]);
  await runNode('scripts/run-app.mjs', ['bench/main.ts', ...process.argv.slice(2)]);
});
