import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import * as path from 'node:path';
import type { BuildFailure, BuildOptions, BuildResult } from 'esbuild';
import { SOURCE_ROOT } from '../core/entry';
import { messageOf } from '../core/diagnostic';

interface Esbuild {
  buildSync(options: BuildOptions & { write: false }): BuildResult<{ write: false }>;
  build(options: BuildOptions & { write: false; metafile: true }): Promise<BuildResult<{ write: false; metafile: true }>>;
}

/** CommonJS code in the bundle expects these, and an ES module lacks them. */
const PRELUDE = 'import*as $$module from"node:module";import*as $$url from"node:url";'
  + 'const require=$$module.createRequire(import.meta.url),__filename=$$url.fileURLToPath(import.meta.url),'
  + '__dirname=$$url.fileURLToPath(new URL(".",import.meta.url));';

export const BUNDLE_NAME = 'handler.mjs';

/** The options for a user's code. Minifying keeps state small, and removes the comments and names that contain this machine's paths. */
export const PORTABLE_BUNDLE = {
  write: false,
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'esm',
  minify: true,
  keepNames: true,
  sourcemap: 'external',
  sourcesContent: false,
  logLevel: 'silent',
} as const;

export interface Bundle {
  readonly code: Buffer;
  /** The source map, which is written beside the code. As a separate file it stays out of state, so editing a comment plans no change. */
  readonly sourceMap: string;
}

/** Bundles a module and its imports into one file that is the same on every machine. An error's message continues the prop's name. */
export function bundleModule(source: string): Bundle {
  const esbuild = findEsbuild(source);
  let files: { text: string }[];
  try {
    files = esbuild.buildSync({
      ...PORTABLE_BUNDLE,
      entryPoints: [source],
      absWorkingDir: process.cwd(),
      outfile: BUNDLE_NAME,
      // Reserves a line for the prelude, so that the source map is correct with or without it.
      banner: { js: ';' },
    }).outputFiles;
  } catch (error) {
    if (isMissing(source, error)) throw new Error(`names ${source}, which does not exist. Give its path from the working directory.`);
    throw new Error(`cannot be bundled from ${source}. Fix this, and try again:\n${bundlingErrors(error)}`);
  }

  const code = files[1].text;
  const prelude = /\b(require|__filename|__dirname)\b/.test(code) ? PRELUDE : '';
  return { code: Buffer.from(`${prelude}${code}//# sourceMappingURL=${BUNDLE_NAME}.map\n`), sourceMap: portableMap(files[0].text) };
}

/** What esbuild threw, as one indented line for each error. */
export function bundlingErrors(error: unknown): string {
  const lines = (error as Partial<BuildFailure>).errors
    ?.map(({ text, location }) => `  ${location ? `${location.file}:${location.line}: ` : ''}${text}`);
  return lines?.join('\n') ?? messageOf(error);
}

/** A source map whose paths do not tell where the project or its packages lie. */
export function portableMap(text: string): string {
  const map = JSON.parse(text) as { sources: string[] };
  map.sources = map.sources.map((file) => SOURCE_ROOT + file.replace(/^.*(?=node_modules\/)|^(\.\.\/)+/, ''));
  return JSON.stringify(map);
}

/** esbuild finds a file whose extension is left out, and only a fault in the entry point has no location. */
function isMissing(source: string, error: unknown): boolean {
  return !existsSync(source) && (error as Partial<BuildFailure>).errors?.[0]?.location === null;
}

/** Loads esbuild from the user's project. It is an optional peer dependency, so it cannot be imported. */
export function findEsbuild(source: string, subject = 'is a module, which'): Esbuild {
  for (const from of [source, path.resolve('app'), __filename]) {
    try {
      return createRequire(from)('esbuild') as Esbuild;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    }
  }
  throw new Error(`${subject} is bundled with esbuild, which is not installed. Run \`npm install --save-dev esbuild\`.`);
}
