import { loadCompanion } from './core/entry';
import { serve } from './protocol/serve';
import type * as Companion from './service';
import { CachedProgram } from './start/cached-program';

if (['-debug', '--debug'].includes(process.argv[2])) {
  void (loadCompanion(__dirname, 'service.js') as typeof Companion).debug();
} else {
  const program = new CachedProgram(__dirname, 'service.js');
  void serve(() => (program.run(require) as typeof Companion).service(), (path) => program.noteCall(path));
}
