/* All of the provider that can wait until after the handshake. It is a program file of its own. */
import { createRequire } from 'node:module';
import type { Provider } from './protocol/provider';
import type { Service } from './protocol/service';

const load = async (): Promise<Provider> => (await import('./builtin/provider')).statefulProvider();

export async function service(): Promise<Service> {
  return (await import('./protocol/service')).serviceOf(load);
}

export async function debug(): Promise<void> {
  const [{ installedName }, { PROVIDER_NAMESPACE }] = await Promise.all([import('./install/name'), import('./install/mirror')]);
  const open = (): Promise<Service> => {
    const loadCopy = createRequire(__filename);
    delete loadCopy.cache[__filename];
    return (loadCopy(__filename) as { service: typeof service }).service();
  };
  const { serveForDebugging } = await import('./sdk/runtime/debug/serve');
  await serveForDebugging(`${PROVIDER_NAMESPACE}/${installedName()}`, async () => ({ args: [process.argv[1]], open }));
}
