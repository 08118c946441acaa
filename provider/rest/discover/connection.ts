import { baseUrlFault, PATH_PARAMETER } from '../../settings/rest/spec';
import { Discovery } from '../../schema/discovery';
import { AUTHORIZATION, KeyPlace, SECRET_OPTIONS, shortNameOf, slotOf } from '../../schema/security';
import { loginsIn, requirementsOf } from '../spec/security';
import { Spec } from '../spec/spec';

type Connection = Pick<Discovery, 'connection' | 'advice'>;

/** No such host can exist, so credentials go nowhere until the user has replaced it. */
const PLACEHOLDER = 'https://replace-me.invalid';

export function connectionOf(spec: Spec, baseUrl: string | undefined): Connection {
  const parts = [baseUrl === undefined ? serverOf(spec) : { connection: { base_url: baseUrl }, advice: [] }, allCredentialsOf(spec)];
  return { connection: { ...parts[0].connection, ...parts[1].connection }, advice: parts.flatMap(({ advice }) => advice) };
}

function serverOf(spec: Spec): Connection {
  const { servers, host, basePath, schemes } = spec.root;
  const server = spec.resolve([servers].flat()[0]);
  const scheme = Array.isArray(schemes) && schemes.includes('http') && !schemes.includes('https') ? 'http' : 'https';
  const defaultOf = (_: string, name: string): string => String(spec.resolve(spec.resolve(server.variables)[name]).default ?? `{${name}}`);
  const url = typeof server.url === 'string'
    ? server.url.replace(PATH_PARAMETER, defaultOf)
    : `${typeof host === 'string' ? `${scheme}://${host}` : ''}${typeof basePath === 'string' ? basePath : ''}`;
  if (!baseUrlFault(url) && !url.includes('{')) {
    return { connection: { base_url: url }, advice: [`base_url is ${url}, from the spec. Check it, as your credentials are sent there.`] };
  }
  const path = /^(\/[\w.~-]+)+/.exec(url)?.[0] ?? '';
  return { connection: { base_url: PLACEHOLDER + path }, advice: [`The spec names no server. Replace ${PLACEHOLDER} in base_url.`] };
}

/** Adds to the main credential the keys that the spec requires together with it. */
function allCredentialsOf(spec: Spec): Connection {
  const { key: main, connection, advice } = credentialsOf(spec);
  const slot = main ? slotOf(main) : AUTHORIZATION;
  const needed = requirementsOf(spec).flatMap((list) =>
    list.filter((slots) => slots.includes(slot)).sort((first, second) => first.length - second.length)[0] ?? []);
  const keys = loginsIn(spec).keys.filter((key) => slotOf(key) !== slot && needed.includes(slotOf(key)));
  const variableOf = (key: KeyPlace): string => `API_KEY_${shortNameOf(key).toUpperCase()}`;
  return {
    connection: keys.reduce((all: Record<string, unknown>, key) => {
      const option = SECRET_OPTIONS[key.place];
      return { ...all, [option]: { ...all[option] as object, [key.name]: { environment: variableOf(key) } } };
    }, connection),
    advice: [...advice, ...keys.map((key) => `Set the variable ${variableOf(key)} to the key ${key.name}, which the API needs too.`)],
  };
}

/** Of the ways to log in that the spec offers, the one that is simplest to set up. It has no `key` if it uses the Authorization header. */
function credentialsOf(spec: Spec): Connection & { readonly key?: KeyPlace } {
  const { ofKind, keys } = loginsIn(spec);
  const offers = (...kinds: string[]): boolean => ofKind(...kinds).length > 0;
  const key = keys.find(({ place }) => place === 'header');

  const isNeededWithLogin = (one: KeyPlace): boolean =>
    requirementsOf(spec).flat().some((slots) => slots.includes(slotOf(one)) && slots.includes(AUTHORIZATION));
  const token = { connection: { bearer_token: { environment: 'API_TOKEN' } }, advice: ['Set the variable API_TOKEN to a bearer token.'] };
  if (offers('bearer')) return token;
  if (keys.some(({ place, name }) => place === 'header' && /^authorization$/i.test(name))) {
    return {
      connection: { secret_headers: { Authorization: { environment: 'API_AUTHORIZATION' } } },
      advice: ['Set the variable API_AUTHORIZATION to the whole Authorization header, with any prefix such as "Bearer ".'],
    };
  }
  if (key && !isNeededWithLogin(key)) {
    return {
      key,
      connection: { secret_headers: { [key.name]: { environment: 'API_KEY' } } },
      advice: [`Set the variable API_KEY to the value of the header ${key.name}.`],
    };
  }
  if (offers('oauth2', 'openidconnect')) return token;
  if (offers('basic')) {
    return {
      connection: { auth: { basic: { username: { environment: 'API_USERNAME' }, password: { environment: 'API_PASSWORD' } } } },
      advice: ['Set the variables API_USERNAME and API_PASSWORD.'],
    };
  }
  if (keys.length > 0) {
    return {
      key: keys[0],
      connection: { auth: { api_key: { key: { environment: 'API_KEY' }, [keys[0].place]: keys[0].name } } },
      advice: ['Set the variable API_KEY to your API key.'],
    };
  }
  return { connection: {}, advice: ['No credentials are set. If the API needs them, add bearer_token or auth beside base_url.'] };
}
