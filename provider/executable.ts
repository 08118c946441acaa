/* The start of the single executable. It holds the programs of lib/bin as they are, and stands in for `node` where they call that. */
import Module from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { getAsset } from 'node:sea';
import { runInThisContext } from 'node:vm';
import { COMPANIONS } from './core/entry';
import { HelperTask } from './core/wiring';

type Compilable = Module & { _compile(source: string, file: string): void };

const HELPER_TASKS: Record<HelperTask | 'serve', true> = { read: true, apply: true, confirm: true, delete: true, serve: true };

const loaded: Record<string, unknown> = {};

/** Runs a program as if it were this file, with its companions beside it. */
function run(name: string): unknown {
  const program = new Module(process.execPath) as Compilable;
  const fromDisk = Module.createRequire(process.execPath);
  program.require = (id: string): unknown => {
    const companion = COMPANIONS.find((file) => id === join(dirname(process.execPath), file));
    return companion ? loaded[companion] ??= run(companion) : fromDisk(id);
  };
  program._compile(getAsset(name, 'utf8'), process.execPath);
  return program.exports;
}

const [first, second] = process.argv.slice(2) as (string | undefined)[];
if (first === undefined) {
  run('provider.js');
} else if (Object.hasOwn(HELPER_TASKS, first)) {
  run('helper.js');
} else if (first === process.execPath) {
  // The provider starts itself as a module host with `node ITS_FILE ...`.
  process.argv.splice(2, 1);
  run('service.js');
} else if (first === '-e' && second !== undefined) {
  runInThisContext(second);
} else if (first.startsWith('-')) {
  process.stderr.write(`This provider is started by Terraform or OpenTofu, and has no option ${first}. For -debug, use the npm package.\n`);
  process.exitCode = 1;
} else {
  process.argv.splice(1, 2, resolve(first));
  Module.runMain();
}
