import { MODULE_HOST_ARGUMENT } from './contract/entry';
import { serve } from './protocol/serve';

if (process.argv[2] === MODULE_HOST_ARGUMENT) {
  void import('./handlers/worker/module-host').then(({ hostModule }) => hostModule(process.argv[3]));
} else {
  void serve(async () => (await import('./stateful')).statefulProvider());
}
