/* The program in which the provider runs a JavaScript module. It is started as `node FILE --host-module MODULE`. */
import { hostModule } from './handlers/worker/module-host';

hostModule(process.argv[3]);
