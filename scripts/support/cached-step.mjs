import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { root } from './run.mjs';

/**
 * Runs `action` unless its inputs and outputs are just as its last success left them.
 * Both are lists of files and directories, from the repository's root.
 */
export async function cachedStep({ name, inputs, outputs }, action) {
  const stamp = path.join(root, '.cache', 'build', name);
  // Taken first, so that an edit made while the step runs is not recorded as built.
  const inputPrint = fingerprint(inputs);
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === inputPrint + fingerprint(outputs)) {
    return;
  }
  const start = performance.now();
  await action();
  fs.mkdirSync(path.dirname(stamp), { recursive: true });
  fs.writeFileSync(stamp, inputPrint + fingerprint(outputs));
  // Standard output is left to `npm pack --json`, which runs the build.
  console.error(`Built ${name} in ${((performance.now() - start) / 1000).toFixed(1)} s`);
}

/** The files at or under a path, from the repository's root. */
export function filesIn(entry) {
  const stats = fs.statSync(path.join(root, entry), { throwIfNoEntry: false });
  if (stats?.isDirectory()) {
    return fs.readdirSync(path.join(root, entry)).sort().flatMap((name) => filesIn(`${entry}/${name}`));
  }
  return stats ? [entry] : [];
}

function fingerprint(entries) {
  const hash = createHash('sha256');
  for (const file of entries.flatMap(filesIn)) {
    hash.update(`\0${file}\0`).update(fs.readFileSync(path.join(root, file)));
  }
  return hash.digest('hex');
}
