import { TerraformResource } from 'cdktf';
import { addressOf, asWritten } from './settings';
import { withPlaceholders } from './values';
import { fromPlain } from '../../provider/core/json-plain';
import { writeJson } from '../../provider/core/json-write';
import { ManifestEntry } from '../../provider/core/manifest';
import { Settings } from '../../provider/core/settings';

/** `movedFrom` lists earlier addresses, which state still holds at the first refresh. */
export function addressesOf(resource: TerraformResource, movedFrom: string[]): string[] {
  return [addressOf(resource), ...movedFrom.filter((address) => /^\w+\.[^.[]+$/.test(address))];
}

export function manifestEntry(resource: TerraformResource, settings: Settings, desired: unknown, movedFrom: string[]): ManifestEntry {
  return {
    addresses: addressesOf(resource, movedFrom),
    settings: withPlaceholders(asWritten(settings)),
    desired: needsDesired(settings) ? literalText(desired) : undefined,
  };
}

/**
 * Whether the manifest needs the desired value. The provider uses it to decide if a read or delete command from the last synth is meant for
 * the object in state.
 */
export function needsDesired(settings: Settings): boolean {
  return Boolean(settings.on_read ?? settings.on_delete);
}

/** A value as JSON text, with a placeholder for each token. */
export function literalText(value: unknown): string {
  return writeJson(fromPlain(withPlaceholders(value ?? null)));
}
