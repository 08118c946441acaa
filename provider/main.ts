import { serve } from './protocol/serve';

void serve(async () => (await import('./stateful')).statefulProvider());
