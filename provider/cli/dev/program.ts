import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import * as path from 'node:path';
import { compileModule } from '../../install/compile';
import { DEFINITION_FILE } from '../../install/definition';
import { WRAPPER } from '../../sdk/runtime/evaluate';
import type { Program } from '../../sdk/runtime/debug/serve';
import { describeProvider } from '../../sdk/runtime/describe';
import type * as Runtime from '../../sdk/runtime/main';
import { loadBundle } from '../build/load';
import { nodePackager } from '../build/packages';

/** It refuses what `build` would refuse. */
export async function checkedBuild(entry: string, forDebugger: boolean): ReturnType<typeof loadBundle> {
  const build = await loadBundle(entry, forDebugger);
  describeProvider(build.definition);
  return build;
}

/** The files of a built provider, in a directory of their own, so that a later edit leaves a running command alone. */
export function programOf(entry: string, code: string, api?: Buffer): Program {
  const directory = fs.mkdtempSync(path.join(tmpdir(), 'stateful-dev-'));
  const files = nodePackager({ programs: __dirname, executable: 'starter.js', definition: code, api, notices: [] })('any');
  for (const { name, content } of files) fs.writeFileSync(path.join(directory, name), content);
  return {
    args: [path.join(directory, 'starter.js')],
    dispose: () => fs.rmSync(directory, { recursive: true, force: true }),
    async open() {
      const load = createRequire(__filename);
      delete load.cache[load.resolve('./runtime.js')];
      const runtime = load('./runtime.js') as typeof Runtime;
      // The paths in the source map start from here.
      const file = path.join(path.dirname(fs.realpathSync(entry)), DEFINITION_FILE);
      return runtime.serviceFor(() => compileModule(code, file, () => undefined), file, () => api!);
    },
  };
}

/** A provider that gives Terraform this error, in place of code that is out of date. */
export function failedProgram(entry: string, message: string): Program {
  return programOf(entry, `${WRAPPER.start}throw ${JSON.stringify(message)}${WRAPPER.end}`);
}
