// Builds, installs the programs that the soak needs, and runs it with this script's arguments.
import { runMain, runNode } from './support/run.mjs';
import { installDependencies, installTools } from './support/tools.mjs';

await runMain(async () => {
  await installDependencies();
  await Promise.all([runNode('scripts/build.mjs'), installTools(['terraform', 'providers'])]);
  await runNode('scripts/run-app.mjs', ['soak/main.ts', ...process.argv.slice(2)]);
});
