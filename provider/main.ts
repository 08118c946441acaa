import { MODULE_HOST_ARGUMENT } from './contract/entry';
import type { Run } from './protocol/debug';
import type { Provider } from './protocol/provider';
import { serve } from './protocol/serve';

const load = async (): Promise<Provider> => (await import('./stateful')).statefulProvider();

/** Under `-debug`, this program is loaded again for each run of Terraform, and this is called in that copy. */
export async function startRun(): Promise<Run> {
  return (await import('./protocol/debug')).createRun(load);
}

async function debug(): Promise<void> {
  const [{ installedName }, { PROVIDER_SOURCE }] = await Promise.all([import('./name'), import('./contract/mirror')]);
  await (await import('./protocol/debug')).serveForDebugging(PROVIDER_SOURCE.replace(/[^/]+$/, installedName()));
}

if (process.argv[2] === MODULE_HOST_ARGUMENT) {
  void import('./handlers/worker/module-host').then(({ hostModule }) => hostModule(process.argv[3]));
} else if (['-debug', '--debug'].includes(process.argv[2])) {
  if (require.main === module) void debug();
} else {
  void serve(load);
}
