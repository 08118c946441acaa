/* The start of a built provider that is a single executable. It holds the same files as one that runs on an installed Node. */
import { dirname, join } from 'node:path';
import { RUNTIME_FILES } from './install/definition';
import { embeddedPrograms } from './install/standalone/embedded';

embeddedPrograms(RUNTIME_FILES, (name) => join(dirname(process.execPath), name))('starter.js');
