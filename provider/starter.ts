/* The start of a provider that `cdktf-stateful build` made. The runtime and the author's bundle are loaded after the handshake. */
import { join } from 'node:path';
import type { ProviderDefinition } from './author/provider';
import { readDataFile } from './install/data-file';
import { API_FILE, DEFINITION_FILE, evaluateDefinition, loadFailure } from './install/definition';
import { serve } from './protocol/serve';
import type * as Runtime from './sdk/built/main';
import { CachedProgram } from './start/cached-program';

// eslint-disable-next-line @typescript-eslint/no-require-imports -- an import would be bundled
const beside = (file: string): unknown => require(join(__dirname, file));

const program = new CachedProgram(__dirname, 'runtime.js');

void serve(async () => {
  const runtime = program.run(require) as typeof Runtime;
  process.setSourceMapsEnabled(true);
  try {
    const bundle = beside(DEFINITION_FILE) as { hasApi?: boolean };
    const given = await evaluateDefinition(bundle, join(__dirname, DEFINITION_FILE)) as ProviderDefinition;
    if (!bundle.hasApi) return runtime.serviceFor(given);
    const { definition, prebuilt } = runtime.unpackApi(given, readDataFile(__dirname, API_FILE));
    return runtime.serviceFor(definition, prebuilt);
  } catch (error) {
    // Terraform shows a diagnostic, but of a crash only that the provider did not respond.
    const failure = new Error(`The provider failed as it was loaded: ${loadFailure(error)}`);
    return { ...runtime.serviceFor({} as ProviderDefinition), load: () => Promise.reject(failure) };
  }
}, (path) => program.noteCall(path));
