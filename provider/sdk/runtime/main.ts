/* The runtime of a provider that an author has built: `lib/bin/runtime.js`. */
import { guardProcess } from '../../handlers/in-process/guard';
import { ProviderDefinition } from '../provider';
import { log } from '../../protocol/log';
import { Service, serviceOf } from '../../protocol/service';
import { Connection } from './connection';
import type { Program } from './debug/serve';
import { checkProvider } from './definition';
import { Prebuilt, providerOf } from './provider';

export { unpackApi } from './openapi/archive';

/** It takes over the process's `console` and its uncaught errors, so it is only for a process that serves Terraform. */
export function serviceFor(definition: ProviderDefinition, prebuilt?: Prebuilt): Service {
  let connection: Connection | undefined;
  guardProcess((text) => log('info', connection?.hide(text) ?? text));
  return serviceOf(async () => {
    connection = new Connection(checkProvider(definition));
    return providerOf(definition, connection, prebuilt);
  });
}

/** For `-debug`. */
export async function debug(definition: ProviderDefinition, program: Program): Promise<void> {
  await (await import('./debug/serve')).serveForDebugging(checkProvider(definition).source, async () => program);
}
