import { loadCompanion } from './core/entry';
import { serve } from './protocol/serve';
import type * as Companion from './service';

const companion = (): typeof Companion => loadCompanion(__dirname, 'service.js') as typeof Companion;

if (['-debug', '--debug'].includes(process.argv[2])) void companion().debug();
else void serve(() => companion().service());
