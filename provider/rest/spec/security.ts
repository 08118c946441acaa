import { readSpec, Spec } from './spec';
import { headerNameFault } from '../../settings/rest/spec';
import { KEY_PLACES } from '../../settings/rest/auth';
import { JsonSchema } from '../../settings/types';
import { Security } from '../../schema/discovery';

/** The ways to log in that a spec's security schemes offer. */
export function readSecurity(file: string, overlayFile?: string): Security {
  const spec = readSpec(file, overlayFile);
  const { schemes, ofKind, keys } = loginsIn(spec);
  const authorization = keys.find(({ place, name }) => place === 'header' && /^authorization$/i.test(name));
  const key = authorization ?? keys.find(({ place }) => place === 'header') ?? keys.at(0);
  // The schemes of one requirement are all needed at once.
  const requirements = [spec.root.security ?? []].flat().map((requirement) => Object.keys(spec.resolve(requirement)));
  const [together = []] = requirements.filter((ids) => ids.includes(String(key?.id))).sort((first, second) => first.length - second.length);
  const others = keys.filter((other) => other !== key && other.place === 'header' && together.includes(String(other.id)));

  const tokenUrl = ofKind('oauth2')
    .map((scheme) => (scheme.flow === 'application' ? scheme : spec.resolve(spec.resolve(scheme.flows).clientCredentials)).tokenUrl)
    .find((url) => typeof url === 'string');
  return {
    isDeclared: schemes.length > 0,
    // Swagger 2 has no bearer scheme, and describes one as a key in the Authorization header.
    bearer: ofKind('bearer', 'oauth2', 'openidconnect').length > 0 || authorization !== undefined,
    basic: ofKind('basic').length > 0,
    mutualTls: ofKind('mutualtls').length > 0,
    ...key && { key: { place: key.place, name: key.name, otherHeaders: others.map(({ name }) => name) } },
    ...tokenUrl && { tokenUrl },
  };
}

/** The names of the headers, query parameters and cookies in which a spec's security schemes send keys. */
export function readKeyNames(file: string, overlayFile?: string): string[] {
  return loginsIn(readSpec(file, overlayFile)).schemes.flatMap(({ name }) => (typeof name === 'string' ? [name] : []));
}

interface Logins {
  readonly schemes: JsonSchema[];
  /** The API keys that can be sent. */
  readonly keys: { id: unknown; place: typeof KEY_PLACES[number]; name: string }[];
  ofKind(...kinds: string[]): JsonSchema[];
}

export function loginsIn(spec: Spec): Logins {
  const declared = spec.resolve(spec.root.securityDefinitions ?? spec.resolve(spec.root.components).securitySchemes);
  const schemes = Object.entries(declared).map(([id, scheme]): JsonSchema => ({ ...spec.resolve(scheme), id }));
  const ofKind = (...kinds: string[]): JsonSchema[] =>
    schemes.filter(({ type, scheme }) => kinds.includes(String(type === 'http' ? scheme : type).toLowerCase()));
  const keys = ofKind('apikey').flatMap(({ id, in: where, name }) => {
    const place = KEY_PLACES.find((each) => each === where);
    return place && typeof name === 'string' && name && (place === 'query' || !headerNameFault(name)) ? [{ id, place, name }] : [];
  });
  return { schemes, keys, ofKind };
}
