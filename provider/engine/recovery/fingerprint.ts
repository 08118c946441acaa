import { Fingerprint } from './record-file';
import { readLocation } from '../../core/construct-location';
import { Json } from '../../core/json';
import { fromPlain } from '../../core/json-plain';
import { hashOf } from '../../core/json-write';
import { selectPaths, valueAt } from '../../core/paths';
import { Settings } from '../../core/settings';
import { ProviderSettings } from '../../handlers/command-resolver';
import { digestOfCode, digestOfLocation } from '../code-summary';
import { Triggers } from '../triggers';

/** A resource, as far as a provider is told of it. */
export interface Described {
  readonly type: string;
  readonly isDefinedType?: boolean;
  readonly settings: Settings;
  readonly provider?: ProviderSettings;
  readonly triggers?: Triggers;
}

export function fingerprintOf({ type, isDefinedType, settings, provider, triggers = {} }: Described, desired: Json): Fingerprint {
  const { construct, replace_on: replaceOn = [], handler } = settings;
  const code = digestOfCode(settings);
  const { headers = {}, query } = handler?.http ?? {};
  const place = hashOf([digestOfLocation(settings), fromPlain(query ? [headers, query] : headers), fromPlain(provider?.environment ?? {})]);
  // An object that was made with other triggers needs an update, as one with another value does.
  const value = hashOf(triggers.values ?? triggers.files ? [desired, fromPlain(triggers)] : desired);
  const fixed = replaceOn.flatMap((text) => selectPaths(desired, text))
    .map((path) => [JSON.stringify(path), valueAt(desired, path)]).filter(([, item]) => item !== null);
  return {
    type,
    resource: hashOf(construct ? [type, readLocation(construct).instance] : [type, code, place, value]),
    family: isDefinedType ? '' : code,
    place,
    fixed: fixed.length > 0 ? hashOf(fixed) : '',
    value,
  };
}
