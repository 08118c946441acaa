/* The start of a provider that `cdktf-stateful build` made. The runtime and the author's bundle are loaded after the handshake. */
import { join } from 'node:path';
import type { ProviderDefinition } from './sdk/provider';
import { readDataFile } from './install/data-file';
import { API_FILE, DEFINITION_FILE, evaluateDefinition, loadFailure } from './install/definition';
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
  const runtime = program.run(require) as typeof Runtime;
  try {
    const bundle = loadBundle() as { hasApi?: boolean };
    const given = await evaluateDefinition(bundle, file) as ProviderDefinition;
    if (!bundle.hasApi) return runtime.serviceFor(given);
    const { definition, prebuilt } = runtime.unpackApi(given, readDataFile(__dirname, API_FILE));
    return runtime.serviceFor(definition, prebuilt);
  } catch (error) {
    // Terraform shows a diagnostic, but of a crash only that the provider did not respond.
    const failure = new Error(`The provider failed as it was loaded: ${loadFailure(error)}`);
    return { ...runtime.serviceFor({} as ProviderDefinition), load: () => Promise.reject(failure) };
  }
}

if (['-debug', '--debug'].includes(process.argv[2])) {
  void evaluateDefinition(loadBundle(), file)
    .then((given) => (program.run(require) as typeof Runtime).debug(given as ProviderDefinition, { args: [process.argv[1]], open }));
} else {
  void serve(() => {
    divertStandardOutput();
    return open();
  }, (path) => program.noteCall(path));
}
