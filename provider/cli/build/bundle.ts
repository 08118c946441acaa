import { createRequire, isBuiltin } from 'node:module';
import * as path from 'node:path';
import type { Plugin } from 'esbuild';
import { bundlingErrors, findEsbuild, PORTABLE_BUNDLE, portableMap } from '../../install/bundle';
import { DEFINITION_FILE } from '../../install/definition';
import { WRAPPER } from '../../sdk/runtime/evaluate';

export interface DefinitionBundle {
  /** In the form that sdk/runtime/evaluate.ts describes, with its source map inline. */
  readonly code: string;
  /** The files in it, relative to the entry's directory. */
  readonly inputs: readonly string[];
}

/** A function cannot hold an import statement, so Node's own modules are required. */
const requireBuiltins: Plugin = {
  name: 'require-builtins',
  setup(build) {
    build.onResolve({ filter: /^(node:)?[\w/]+$/ }, ({ path: id, kind }) => {
      if (!id.startsWith('node:') && !isBuiltin(id)) return undefined;
      return kind === 'require-call' ? { path: id, external: true } : { path: id, namespace: 'builtin' };
    });
    build.onLoad({ filter: /./, namespace: 'builtin' }, ({ path: id }) => ({ contents: `module.exports=require(${JSON.stringify(id)})` }));
    build.onLoad({ filter: /\.node$/, namespace: 'file' }, () => ({
      errors: [{ text: 'This is a native module, which a provider cannot hold. Use a package that is written in JavaScript.' }],
    }));
  },
};

/** A project that has not been installed yet gets the SDK from the package that builds it. */
const ownSdk: Plugin = {
  name: 'own-sdk',
  setup(build) {
    build.onResolve({ filter: /^cdktf-stateful\/provider$/ }, async ({ path: id, kind, resolveDir, pluginData }) => {
      if (pluginData === ownSdk) return undefined;
      const installed = await build.resolve(id, { kind, resolveDir, pluginData: ownSdk });
      return installed.errors.length === 0 ? installed : { path: createRequire(__filename).resolve(id) };
    });
  },
};

/**
 * The author's entry, an absolute path, and all that it imports, as one file that is the same wherever the project lies.
 * For a debugger, it keeps the names of variables, and its source map leads to the real files.
 */
export async function bundleDefinition(entry: string, forDebugger = false): Promise<DefinitionBundle> {
  const directory = path.dirname(entry);
  const name = path.basename(entry);
  const { outputFiles: [map, code], metafile } = await findEsbuild(entry, 'A provider').build({
    ...PORTABLE_BUNDLE,
    ...forDebugger && { minify: false, sourcesContent: true },
    stdin: { contents: `import * as entry from ${JSON.stringify(`./${name}`)}; $$deliver(entry);`, resolveDir: directory },
    absWorkingDir: directory,
    outfile: DEFINITION_FILE,
    metafile: true,
    define: { 'import.meta': '$$meta' },
    banner: { js: WRAPPER.start },
    footer: { js: WRAPPER.end },
    plugins: [requireBuiltins, ownSdk],
  }).catch((error: unknown) => {
    throw new Error(`${name} cannot be bundled. Fix this, then try again:\n${bundlingErrors(error)}`);
  });
  const mapText = forDebugger ? map.text : portableMap(map.text);
  const inlineMap = `//# sourceMappingURL=data:application/json;base64,${Buffer.from(mapText).toString('base64')}\n`;
  return { code: code.text + inlineMap, inputs: Object.keys(metafile.inputs) };
}
