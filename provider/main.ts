import { MODULE_HOST_ARGUMENT } from './contract/entry';
import type { Provider } from './protocol/provider';
import { serve } from './protocol/serve';

const load = async (): Promise<Provider> => (await import('./stateful')).statefulProvider();

if (process.argv[2] === MODULE_HOST_ARGUMENT) {
  void import('./handlers/worker/module-host').then(({ hostModule }) => hostModule(process.argv[3]));
} else if (['-debug', '--debug'].includes(process.argv[2])) {
  void Promise.all([import('./protocol/debug'), import('./name'), import('./contract/mirror')])
    .then(([{ serveForDebugging }, { installedName }, { PROVIDER_SOURCE }]) =>
      serveForDebugging(PROVIDER_SOURCE.replace(/[^/]+$/, installedName()), load));
} else {
  void serve(load);
}
