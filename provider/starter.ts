/* The start of a provider that `cdktf-stateful build` made. The runtime and the author's bundle are loaded after the handshake. */
import { join } from 'node:path';
import { readDataFile } from './install/data-file';
import { API_FILE, DEFINITION_FILE } from './install/definition';
import { serve } from './protocol/serve';
import type { Service } from './protocol/service';
import type * as Runtime from './sdk/runtime/main';
import { CachedProgram } from './start/cached-program';
import { checkCertificates, divertStandardOutput } from './start/isolate';
import { runWithLateSourceMap } from './start/late-source-map';

const program = new CachedProgram(__dirname, 'runtime.js');
const file = join(__dirname, DEFINITION_FILE);
const loadBundle = (): unknown => runWithLateSourceMap(readDataFile(__dirname, DEFINITION_FILE), file);

checkCertificates();

async function open(): Promise<Service> {
  return (program.run(require) as typeof Runtime).serviceFor(loadBundle, file, () => readDataFile(__dirname, API_FILE));
}

if (['-debug', '--debug'].includes(process.argv[2])) {
  void (program.run(require) as typeof Runtime).debug(loadBundle(), file, { args: [process.argv[1]], open });
} else {
  void serve(() => {
    divertStandardOutput();
    return open();
  }, (path) => program.noteCall(path));
}
