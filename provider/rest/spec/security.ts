import { readSpec, Spec } from './spec';
import { orElse } from '../../core/or-else';
import { headerNameFault } from '../../settings/rest/spec';
import { KEY_PLACES } from '../../settings/rest/auth';
import { JsonSchema } from '../../settings/types';
import { AUTHORIZATION, Security, slotOf } from '../../schema/security';

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];

/** The ways to log in that a spec's security schemes offer. */
export function readSecurity(file: string, overlayFile?: string): Security {
  const spec = readSpec(file, overlayFile);
  const { schemes, ofKind, keys } = loginsIn(spec);
  const authorization = keys.find(({ place, name }) => place === 'header' && /^authorization$/i.test(name));
  const key = authorization ?? keys.find(({ place }) => place === 'header') ?? keys.at(0);
  const requirements = requirementsOf(spec);
  const others = keys.filter((other) => requirements.flat(2).includes(slotOf(other)));

  const tokenUrl = ofKind('oauth2')
    .map((scheme) => (scheme.flow === 'application' ? scheme : spec.resolve(spec.resolve(scheme.flows).clientCredentials)).tokenUrl)
    .find((url) => typeof url === 'string');
  return {
    isDeclared: schemes.length > 0,
    // Swagger 2 has no bearer scheme, and describes one as a key in the Authorization header.
    bearer: ofKind('bearer', 'oauth2', 'openidconnect').length > 0 || authorization !== undefined,
    basic: ofKind('basic').length > 0,
    mutualTls: ofKind('mutualtls').length > 0,
    keys: [...new Map([key ?? [], others].flat().map(({ place, name }) => [slotOf({ place, name }), { place, name }])).values()],
    requirements,
    ...tokenUrl && { tokenUrl },
  };
}

/** The distinct `security` lists of a spec, its own first. Schemes that cannot be sent in a request are left out. */
export function requirementsOf(spec: Spec): Security['requirements'] {
  const { keys, ofKind } = loginsIn(spec);
  const slots = new Map([
    ...ofKind('bearer', 'basic', 'oauth2', 'openidconnect').map(({ id }) => [id, AUTHORIZATION] as const),
    ...keys.map((key) => [key.id, slotOf(key)] as const),
  ]);
  // A path that cannot be resolved is an error only for a type that uses it.
  const operations = spec.paths.flatMap((path) => METHODS.map((method) => orElse(undefined, () => spec.operation(method, path))));
  const lists = [spec.root, ...operations.map((operation) => operation?.definition)].map((holder) => holder?.security).filter(Array.isArray)
    .map((list) => list.map((requirement) => [...new Set(Object.keys(spec.resolve(requirement)).flatMap((id) => slots.get(id) ?? []))]));
  return [...new Map(lists.map((list) => [JSON.stringify(list), list])).values()];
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
