import { CreateDigests } from './entry-file';
import { factsOf } from '../handler-facts';
import { readLocation } from '../../settings/construct-location';
import { Json } from '../../core/json';
import { fromPlain } from '../../core/json-plain';
import { hashOf } from '../../core/json-write';
import { Settings } from '../../settings/settings';
import { ProviderSettings } from '../../handlers/command-resolver';
import { digestOfCode, digestOfLocation, replaceOnValues } from '../code-summary';
import { Triggers } from '../triggers';

/** What the provider knows of a resource. Terraform never tells it the resource's address. */
interface ResourceDescription {
  readonly type: string;
  readonly isDefinedType?: boolean;
  readonly settings: Settings;
  readonly provider?: ProviderSettings;
  readonly triggers?: Triggers;
}

export function digestsOf(resource: ResourceDescription, desired: Json): CreateDigests {
  const { type, isDefinedType, settings, provider, triggers = {} } = resource;
  const { construct } = settings;
  const code = digestOfCode(settings);
  const place = hashOf([digestOfLocation(settings), fromPlain(factsOf(settings).sentAlways), fromPlain(provider?.environment ?? {})]);
  // An object that was made with other triggers needs an update, as one with another value does.
  const value = hashOf(triggers.values ?? triggers.files ? [desired, fromPlain(triggers)] : desired);
  const fixed = replaceOnValues(settings, desired);
  const address = construct ? digestOfInstance(type, construct) : undefined;
  return {
    type,
    resource: address ?? hashOf([type, code, place, value]),
    address,
    family: isDefinedType ? '' : code,
    place,
    fixed: fixed.length > 0 ? hashOf(fixed) : '',
    value,
    desired: hashOf(desired),
  };
}

export function digestOfInstance(type: string, construct: string): string {
  return hashOf([type, readLocation(construct).instance]);
}
