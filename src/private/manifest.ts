import { TerraformResource } from 'cdktf';
import { addressOf, asWritten } from './settings';
import { isToken, tokensIn, withPlaceholders } from './values';
import { fromPlain } from '../../provider/core/json-plain';
import { hashOf } from '../../provider/core/json-write';
import { ManifestEntry } from '../../provider/core/manifest';
import { identityOf } from '../../provider/core/paths';
import { replacedOn, Settings } from '../../provider/core/settings';

/** `movedFrom` lists earlier addresses, which state still holds at the first refresh. */
export function manifestEntry(resource: TerraformResource, settings: Settings, desired: unknown, movedFrom: string[]): ManifestEntry {
  const keys = replacedOn(settings);
  const identity = tokensIn(keys).length > 0 ? undefined : identityOf(desired, keys, isToken);
  return {
    addresses: [addressOf(resource), ...movedFrom.filter((address) => /^\w+\.[^.[]+$/.test(address))],
    settings: withPlaceholders(asWritten(settings)),
    identity: identity && tokensIn(identity).length === 0 ? hashOf(fromPlain(withPlaceholders(identity))) : undefined,
  };
}
