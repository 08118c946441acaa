import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { HANDLER_METHODS } from '../../settings/method-table';
import { interpreterOf } from '../../process/interpreter';
import { Invocation } from '../../process/invocation';
import { ScriptProgram } from '../../process/program';
import { Scratch } from '../../process/scratch';
import { copyScript } from '../../process/script-files';
import { normaliseScript } from '../../process/script-files';

interface Sources {
  readonly host: string;
  /** The files that the host imports, by name. */
  readonly imported: Record<string, string>;
}

const METHOD_TABLE = Object.entries(HANDLER_METHODS)
  .map(([event, { moduleMethod, servedFor }]) => ({ event, name: moduleMethod, isLifecycle: servedFor === 'all' }));

/** Runs stateful_host.py on a Python module. `environment` is that of the process. */
export function pythonHost(module: ScriptProgram, environment: Readonly<Record<string, string>>, scratch: Scratch): Invocation {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Only a bundle can load it, and only a Python module needs it.
  const sources = require('./sources.mjs') as Sources;
  const host = scratch.program('stateful_host.py', Buffer.from(sources.host));
  Object.entries(sources.imported).forEach(([name, text]) => writeFileSync(join(dirname(host), name), text));

  // It runs from a copy, so that create cannot import a neighbour which delete, running from state, would lack.
  const { root, file } = copyScript(module, module.content, scratch);
  const chosen = environment.STATEFUL_PYTHON;
  const python = chosen ? [chosen] : interpreterOf(module.name, normaliseScript(module), process.platform);
  return {
    argv: [...python, host, file, root, JSON.stringify(METHOD_TABLE)],
    origin: 'the variable STATEFUL_PYTHON, which names the Python that runs a handler module',
  };
}
