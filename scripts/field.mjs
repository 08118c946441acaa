// Builds, installs the real servers, packs the package, and runs test/field with this script's arguments.
import { runMain, runNode } from './support/run.mjs';
import { installDependencies, installTools } from './support/tools.mjs';
import installPackage from '../test/acceptance/support/global-setup.js';
import removePackage from '../test/acceptance/support/global-teardown.js';

const SERVERS = ['powerdns', 'vault', 'kubernetes', 'jupyterhub'];

await runMain(async () => {
  const args = process.argv.slice(2);
  const named = SERVERS.filter((name) => args.includes(name));
  await installDependencies();
  await Promise.all([runNode('scripts/build.mjs'), installTools(['terraform', ...named.length > 0 ? named : SERVERS])]);
  installPackage();
  await runNode('scripts/run-app.mjs', ['test/field/main.ts', ...args]).finally(removePackage);
});
