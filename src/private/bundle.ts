import * as path from 'node:path';
import type { BuildFailure, BuildOptions, BuildResult } from 'esbuild';
import { Prop } from './prop';
import { Asset, assetOf } from './stack-files';
import { SOURCE_ROOT } from '../../provider/contract/entry';
import { messageOf } from '../../provider/contract/problem';

interface Esbuild {
  buildSync(options: BuildOptions & { write: false }): BuildResult<{ write: false }>;
}

/** CommonJS code in the bundle expects these, and an ES module lacks them. */
const PRELUDE = 'import*as $$module from"node:module";import*as $$url from"node:url";'
  + 'const require=$$module.createRequire(import.meta.url),__filename=$$url.fileURLToPath(import.meta.url),'
  + '__dirname=$$url.fileURLToPath(new URL(".",import.meta.url));';

/** A module and all that it imports, as one file that is the same on every machine. */
export function bundleModule(prop: Prop, source: string): Asset {
  const esbuild = findEsbuild(prop, source);
  let files: { text: string }[];
  try {
    files = esbuild.buildSync({
      entryPoints: [source],
      absWorkingDir: process.cwd(),
      outfile: 'handler.mjs',
      write: false,
      bundle: true,
      platform: 'node',
      target: 'node20',
      format: 'esm',
      // Every object keeps a copy in state. It also rids the code of comments and names that hold paths.
      minify: true,
      keepNames: true,
      sourcemap: 'external',
      sourcesContent: false,
      // A line for the prelude, so that the source map holds with or without it.
      banner: { js: ';' },
      logLevel: 'silent',
    }).outputFiles;
  } catch (error) {
    const faults = (error as Partial<BuildFailure>).errors
      ?.map(({ text, location }) => `  ${location ? `${location.file}:${location.line}: ` : ''}${text}`);
    return prop.refuse(`cannot be bundled from ${source}. Mend this, and synthesize again:\n${faults?.join('\n') ?? messageOf(error)}`);
  }

  const map = JSON.parse(files[0].text) as { sources: string[] };
  map.sources = map.sources.map((file) => SOURCE_ROOT + file.replace(/^.*(?=node_modules\/)|^(\.\.\/)+/, ''));
  const link = `//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}\n`;
  const code = files[1].text;
  return assetOf('handler.mjs', Buffer.from((/\b(require|__filename|__dirname)\b/.test(code) ? PRELUDE : '') + code + link));
}

function findEsbuild(prop: Prop, source: string): Esbuild {
  let file: string;
  try {
    file = require.resolve('esbuild', { paths: [path.dirname(source), process.cwd(), __dirname] });
  } catch {
    return prop.refuse('is a module, which is bundled with esbuild, and that is not installed. Run `npm install --save-dev esbuild`.');
  }
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- an optional peer, so it cannot be imported
  return require(file) as Esbuild;
}
