import { MODULE_HOST_ARGUMENT } from '../../../provider/contract/entry';
import { hostModule } from '../../../provider/handlers/worker/module-host';

export { parseJson } from '../../../provider/contract/json-parse';
export { writeJson } from '../../../provider/contract/json-write';
export { GONE } from '../../../provider/handlers/handler';
export { closeWorkers } from '../../../provider/handlers/worker/pool';
export { OBJECT } from '../../../provider/lifecycle/kinds';
export { openLifecycle } from '../../../provider/lifecycle/open';

if (process.argv[2] === MODULE_HOST_ARGUMENT) hostModule(process.argv[3]);
