import { TerraformResource } from 'cdktf';
import { oldAddresses } from './moves';
import { addressOf, asWritten } from '../settings';
import { withPlaceholders } from '../values';
import { fromPlain } from '../../../provider/core/json-plain';
import { writeJson } from '../../../provider/core/json-write';
import { ManifestEntry } from '../../../provider/settings/manifest';
import { Settings } from '../../../provider/settings/settings';

/** `movedFrom` lists earlier addresses, which state still holds at the first refresh. */
export function manifestEntry(resource: TerraformResource, settings: Settings, movedFrom: string[]): ManifestEntry {
  return {
    addresses: [addressOf(resource), ...oldAddresses(resource), ...movedFrom.filter((address) => /^\w+\.[^.[]+$/.test(address))],
    settings: withPlaceholders(asWritten(settings)),
  };
}

/** A value as JSON text, with a placeholder for each token. */
export function literalText(value: unknown): string {
  return writeJson(fromPlain(withPlaceholders(value ?? null)));
}
