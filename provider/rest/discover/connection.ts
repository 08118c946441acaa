import { baseUrlFault, PATH_PARAMETER } from '../../settings/rest/spec';
import { Discovery } from '../../schema/discovery';
import { loginsIn } from '../spec/security';
import { Spec } from '../spec/spec';

type Connection = Pick<Discovery, 'connection' | 'advice'>;

/** No such host can exist, so credentials go nowhere until the user has replaced it. */
const PLACEHOLDER = 'https://replace-me.invalid';

export function connectionOf(spec: Spec, baseUrl: string | undefined): Connection {
  const parts = [baseUrl === undefined ? serverOf(spec) : { connection: { base_url: baseUrl }, advice: [] }, credentialsOf(spec)];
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

/** Of the ways to log in that the spec offers, the one that is simplest to set up. */
function credentialsOf(spec: Spec): Connection {
  const { ofKind, keys } = loginsIn(spec);
  const offers = (...kinds: string[]): boolean => ofKind(...kinds).length > 0;
  const key = keys.find(({ place }) => place === 'header');

  const token = { connection: { bearer_token: { environment: 'API_TOKEN' } }, advice: ['Set the variable API_TOKEN to a bearer token.'] };
  if (offers('bearer')) return token;
  if (keys.some(({ place, name }) => place === 'header' && /^authorization$/i.test(name))) {
    return {
      connection: { secret_headers: { Authorization: { environment: 'API_AUTHORIZATION' } } },
      advice: ['Set the variable API_AUTHORIZATION to the whole Authorization header, with any prefix such as "Bearer ".'],
    };
  }
  if (key) {
    return {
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
      connection: { auth: { api_key: { key: { environment: 'API_KEY' }, [keys[0].place]: keys[0].name } } },
      advice: ['Set the variable API_KEY to your API key.'],
    };
  }
  return { connection: {}, advice: ['No credentials are set. If the API needs them, add bearer_token or auth beside base_url.'] };
}
