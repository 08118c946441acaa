import { fitsHeader, Outgoing, Transport } from '../client/messages';
import { HandlerError } from '../../handlers/handler';
import { SecretSpec } from '../../settings/command';
import { AccountName, ApiKeySpec, BasicSpec, usernameFault } from '../../settings/rest/auth';

/** Authenticates the requests of one attempt. */
export interface Login {
  /** Adds the credentials to a request for the API's origin. */
  sign(outgoing: Outgoing, transport: Transport): Promise<Outgoing>;
  /** Takes them out of a URL of another origin, into which the server may have copied them. */
  strip?(url: URL): URL;
  /** Drops the credentials of a signed request that got a 401. A login that has this gets new ones for the next request. */
  discard?(signed: Outgoing): void;
}

/** Gets the values of an attempt's secrets. `label` names one in errors. */
export interface Credentials {
  /** The value is redacted from then on. */
  secret(label: string, source: SecretSpec): Promise<string>;
  /** The value is not redacted. */
  plain(label: string, source: AccountName): Promise<string>;
  redact(label: string, value: string): void;
}

export async function basicAuth(spec: BasicSpec, credentials: Credentials): Promise<Login> {
  const username = await credentials.plain('username', spec.username);
  const fault = usernameFault(username);
  if (fault) throw new HandlerError(`The username ${fault}`, { fix: 'Correct the username.', final: true });
  const authorization = basicHeader(username, await credentials.secret('password', spec.password), credentials);
  return { sign: async (outgoing) => withHeader(outgoing, 'authorization', authorization) };
}

export async function apiKeyAuth({ key: source, header, query, cookie }: ApiKeySpec, credentials: Credentials): Promise<Login> {
  const key = await credentials.secret('apiKey', source);
  if (query !== undefined) return queryAuth(query, key);
  if (!fitsHeader(key) || (cookie !== undefined && key.includes(';'))) {
    throw new HandlerError(`The API key holds a character that a ${header ? 'header' : 'cookie'} cannot, such as a line break`, {
      fix: 'Remove it from the value.',
      final: true,
    });
  }
  if (header !== undefined) {
    // A server that quotes a credential usually omits the scheme, such as "Bearer", so redact that form too.
    credentials.redact('apiKey', key.replace(/^[a-z]+ +/i, ''));
    return { sign: async (outgoing) => withHeader(outgoing, header.toLowerCase(), key) };
  }
  const pair = `${cookie}=${key}`;
  return { sign: async (outgoing) => withHeader(outgoing, 'cookie', [outgoing.headers.cookie, pair].filter(Boolean).join('; ')) };
}

/** Adds API keys to what `login` sends. */
export async function withKeys(login: Login | undefined, specs: readonly ApiKeySpec[], from: Credentials): Promise<Login | undefined> {
  let all = login;
  for (const spec of specs) {
    const [first, key] = [all, await apiKeyAuth(spec, from)];
    all = {
      discard: first?.discard?.bind(first),
      sign: async (outgoing, transport) => key.sign(await first?.sign(outgoing, transport) ?? outgoing, transport),
      strip: (url) => [first, key].reduce((rest, each) => each?.strip?.(rest) ?? rest, url),
    };
  }
  return all;
}

function queryAuth(name: string, key: string): Login {
  return {
    sign: async (outgoing) => {
      const url = withoutParameters(outgoing.url, (other) => other === name);
      url.search += `${url.search ? '&' : ''}${encodeURIComponent(name)}=${encodeURIComponent(key)}`;
      return { ...outgoing, url };
    },
    strip: (url) => withoutParameters(url, (_, value) => value === key),
  };
}

/** The rest of the query keeps its spelling, which a signature or a cursor may depend on. */
function withoutParameters(url: URL, matches: (name: string, value: string) => boolean): URL {
  const copy = new URL(url);
  const pairs = url.search.slice(1).split('&');
  copy.search = pairs.filter((pair) => ![...new URLSearchParams(pair)].some((entry) => matches(...entry))).join('&');
  return copy;
}

export function basicHeader(username: string, password: string, credentials: Credentials): string {
  const encoded = Buffer.from(`${username}:${password}`).toString('base64');
  credentials.redact('password', encoded);
  return `Basic ${encoded}`;
}

/** `name` is in lower case. */
export function withHeader(outgoing: Outgoing, name: string, value: string): Outgoing {
  const others = Object.entries(outgoing.headers).filter(([other]) => other.toLowerCase() !== name);
  return { ...outgoing, headers: { ...Object.fromEntries(others), [name]: value } };
}
