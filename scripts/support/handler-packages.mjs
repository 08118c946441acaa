// Adds the hand-written packages for handlers to the sources that jsii-pacmak has generated.
import fs from 'node:fs';
import path from 'node:path';
import { root } from './run.mjs';

const SETUP_CALL = 'setuptools.setup(**kwargs)';

/** It is a top-level package, because to import one inside the bindings would start jsii. `directory` holds setup.py. */
export function addPythonTypes(directory) {
  const name = 'stateful_handler';
  fs.cpSync(path.join(root, 'provider/handlers/python', name), path.join(directory, 'src', name), { recursive: true });
  const file = path.join(directory, 'setup.py');
  const setup = fs.readFileSync(file, 'utf8');
  if (!setup.includes(SETUP_CALL)) throw new Error(`The setup.py that jsii-pacmak wrote has no ${SETUP_CALL}.`);
  const additions = `kwargs["packages"].append("${name}")\nkwargs["package_data"]["${name}"] = ["py.typed"]\n`;
  fs.writeFileSync(file, setup.replace(SETUP_CALL, additions + SETUP_CALL));
}

/** `directory` holds go.mod. */
export function addGoWorker(directory) {
  fs.cpSync(path.join(root, 'go/worker'), path.join(directory, 'worker'), { recursive: true });
}
