import { JsonObject } from '../core/json';
import { Runner } from '../engine/open';
import { Call } from '../protocol/provider';
import { ProviderSettings } from '../handlers/command-resolver';

/** The provider's configuration, which arrives after its resources are made. */
export interface Configuration {
  settings: ProviderSettings;
  /** The settings of defined types, by name; null while unknown. */
  types?: JsonObject;
}

/** Has commands run by the provider, with their output in Terraform's log. */
export function runnerFor(call: Call, { settings }: Configuration): Runner {
  return { signal: call.signal, provider: settings, log: (text, name) => call.log('info', `${name}: ${text.trimEnd()}`) };
}
