// The host's files, which esbuild puts into the provider as text. This is JavaScript, as TypeScript's CommonJS has no import attributes.
import types from './stateful_handler/__init__.py' with { type: 'text' };
import host from './stateful_host.py' with { type: 'text' };
import json from './stateful_json.py' with { type: 'text' };
import loader from './stateful_loader.py' with { type: 'text' };

export { host };
export const imported = { 'stateful_handler.py': types, 'stateful_json.py': json, 'stateful_loader.py': loader };
