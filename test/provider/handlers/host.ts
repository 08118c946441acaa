import { MODULE_HOST_ARGUMENT } from '../../../provider/core/entry';
import { hostModule } from '../../../provider/handlers/worker/module-host';

export { handlerFor } from '../../../provider/engine/choose-handler';
export { CodeFiles } from '../../../provider/handlers/code-files';
export { CommandResolver } from '../../../provider/handlers/command-resolver';
export { parseJson } from '../../../provider/core/json-parse';
export { writeJson } from '../../../provider/core/json-write';
export { GONE } from '../../../provider/handlers/handler';
export { closeWorkers } from '../../../provider/handlers/worker/pool';
export { OBJECT } from '../../../provider/engine/kinds';
export { list, normalize, upgrade, validate } from '../../../provider/engine/optional-methods';
export { openLifecycle } from '../../../provider/engine/open';

if (process.argv[2] === MODULE_HOST_ARGUMENT) hostModule(process.argv[3]);
