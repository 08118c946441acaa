/* An author's bundle, as `build` writes it and as both `build` and the built provider run it. */
import { createRequire, isBuiltin } from 'node:module';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf } from '../../core/diagnostic';
import { SOURCE_ROOT } from '../../core/entry';

/**
 * The bundle is a CommonJS file that exports one async function. So it may use top-level await, and still needs no loader
 * of ES modules, which cannot read from a single executable. `$$meta` stands for `import.meta`, and `$$deliver` takes the exports.
 */
export const WRAPPER = { start: 'module.exports=async(require,__filename,__dirname,$$meta,$$deliver)=>{"use strict";', end: '};' };

type Wrapped = (load: unknown, file: string, directory: string, meta: object, deliver: (exports: unknown) => void) => Promise<void>;

/** Runs the function that the bundle exports, as if it were in `file`, and gives the default export of the author's entry. */
export async function evaluateDefinition(bundle: unknown, file: string): Promise<unknown> {
  let exported: unknown;
  const meta = { url: pathToFileURL(file).href, filename: file, dirname: dirname(file) };
  await (bundle as Wrapped)(requireBuiltin, file, meta.dirname, meta, (exports) => {
    exported = defaultOf(exports);
  });
  // An ES module that was compiled to CommonJS has its default export one level further down.
  return defaultOf(exported) ?? exported;
}

/** What the bundle threw, with the lines of the author's source that it came from. */
export function loadFailure(error: unknown): string {
  const lines = error instanceof Error ? error.stack?.split('\n') ?? [] : [];
  const frames = lines.filter((line) => /^\s+at /.test(line) && line.includes(SOURCE_ROOT));
  return [messageOf(error), ...frames.map((frame) => frame.replace(SOURCE_ROOT, ''))].join('\n');
}

function defaultOf(exports: unknown): unknown {
  return (exports as { default?: unknown } | undefined)?.default;
}

/** Loads only Node's own modules, so that a package that was left out of the bundle is missing on every machine alike. */
function requireBuiltin(id: string): unknown {
  if (isBuiltin(id)) return createRequire(process.execPath)(id);
  const message = `Cannot find module '${id}'. A built provider includes only modules imported by a fixed name, and no native ones.`;
  throw Object.assign(new Error(message), { code: 'MODULE_NOT_FOUND' });
}
