/* The runtime of a provider that an author has built: `lib/bin/runtime.js`. */
import { guardProcess } from '../../handlers/in-process/guard';
import { ProviderDefinition } from '../provider';
import { log } from '../../protocol/log';
import { Service, serviceOf } from '../../protocol/service';
import { Connection } from './connection';
import type { Program } from './debug/serve';
import { checkProvider } from './definition';
import { evaluateDefinition, loadFailure } from './evaluate';
import { unpackApi } from './openapi/archive';
import { providerOf } from './provider';

/**
 * Runs an author's bundle as if it were in `file`. It then takes over the process's `console` and its uncaught errors, so it is only for a
 * process that serves Terraform.
 */
export async function serviceFor(loadBundle: () => unknown, file: string, readApi: () => Buffer): Promise<Service> {
  let connection: Connection | undefined;
  try {
    const bundle = loadBundle() as { hasApi?: boolean };
    const given = await evaluateDefinition(bundle, file) as ProviderDefinition;
    const { definition, prebuilt } = bundle.hasApi ? unpackApi(given, readApi()) : { definition: given };
    return serviceOf(async () => {
      connection = new Connection(checkProvider(definition));
      return providerOf(definition, connection, prebuilt);
    });
  } catch (error) {
    // Terraform shows a diagnostic, but of a crash only that the provider did not respond.
    const failure = new Error(`The provider failed as it was loaded: ${loadFailure(error)}`);
    return serviceOf(() => Promise.reject(failure));
  } finally {
    guardProcess((text) => log('info', connection?.hide(text) ?? text));
  }
}

/** For `-debug`. */
export async function debug(bundle: unknown, file: string, program: Program): Promise<void> {
  const definition = await evaluateDefinition(bundle, file) as ProviderDefinition;
  await (await import('./debug/serve')).serveForDebugging(checkProvider(definition).source, async () => program);
}
