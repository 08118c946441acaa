/* All of the provider that can wait until after the handshake. It is a program file of its own. */
import type { Run } from './protocol/debug';
import type { Provider } from './protocol/provider';
import type { Service } from './protocol/service';

const load = async (): Promise<Provider> => (await import('./builtin/provider')).statefulProvider();

export async function service(): Promise<Service> {
  return (await import('./protocol/service')).serviceOf(load);
}

/** Under `-debug`, this program is loaded again for each run of Terraform, and this is called in that copy. */
export async function startRun(): Promise<Run> {
  return (await import('./protocol/debug')).createRun(load);
}

export async function debug(): Promise<void> {
  const [{ installedName }, { PROVIDER_NAMESPACE }] = await Promise.all([import('./install/name'), import('./install/mirror')]);
  await (await import('./protocol/debug')).serveForDebugging(`${PROVIDER_NAMESPACE}/${installedName()}`);
}
