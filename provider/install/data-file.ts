import { readFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { join } from 'node:path';
import type * as Sea from 'node:sea';

/** A file of a built provider. It is in `directory`, unless the provider is a single executable, which holds it. */
export function readDataFile(directory: string, name: string): Buffer {
  // Node has this module since 20.12.
  const sea = isBuiltin('node:sea') ? createRequire(process.execPath)('node:sea') as typeof Sea : undefined;
  return sea?.isSea() ? Buffer.from(sea.getRawAsset(name) as ArrayBuffer) : readFileSync(join(directory, name));
}
