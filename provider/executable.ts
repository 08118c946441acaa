/* The start of the single executable. It holds the programs of lib/bin as they are, and stands in for `node` where they call that. */
import Module from 'node:module';
import { resolve } from 'node:path';
import { runInThisContext } from 'node:vm';
import { COMPANIONS, MODULE_HOST_ARGUMENT } from './core/entry';
import { HelperTask } from './settings/wiring';
import { embeddedPrograms } from './install/standalone/embedded';

const HELPER_TASKS: Record<HelperTask | 'serve', true> = { read: true, skip: true, apply: true, confirm: true, delete: true, serve: true };

/** Each program takes itself for this file, which is what it starts when it wants another copy of itself. */
const run = embeddedPrograms(COMPANIONS, () => process.execPath);

const [first, second] = process.argv.slice(2) as (string | undefined)[];
if (first === undefined) {
  run('provider.js');
} else if (Object.hasOwn(HELPER_TASKS, first)) {
  run('helper.js');
} else if (second === MODULE_HOST_ARGUMENT) {
  // `first` is the host's file, which is in here and not on disk.
  process.argv.splice(2, 1);
  run('module-host.js');
} else if (first === '-e' && second !== undefined) {
  runInThisContext(second);
} else if (first.startsWith('-')) {
  process.stderr.write(`This provider is started by Terraform or OpenTofu, and has no option ${first}. For -debug, use the npm package.\n`);
  process.exitCode = 1;
} else {
  process.argv.splice(1, 2, resolve(first));
  Module.runMain();
}
