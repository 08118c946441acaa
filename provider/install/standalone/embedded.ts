import Module from 'node:module';
import { dirname, join } from 'node:path';
import { getAsset } from 'node:sea';
import { compileModule } from '../compile';

/**
 * Gives a function that runs a program inside this single executable, and returns its exports. To the program, the `companions`
 * seem to lie beside the executable. `fileOf` gives the path that a program takes for its own.
 */
export function embeddedPrograms(companions: readonly string[], fileOf: (name: string) => string): (name: string) => unknown {
  const loaded: Record<string, unknown> = {};
  const fromDisk = Module.createRequire(process.execPath);
  const run = (name: string): unknown => compileModule(getAsset(name, 'utf8'), fileOf(name), (id) => {
    const companion = companions.find((file) => id === join(dirname(process.execPath), file));
    return companion ? loaded[companion] ??= run(companion) : fromDisk(id);
  });
  return run;
}
