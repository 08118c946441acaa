import { textOf } from '../client/content';
import { basicHeader, Credentials, Login, withHeader } from './login';
import { HTTP_BACKOFF, Incoming, Outgoing, retryAfterMs, shown, Transport } from '../client/messages';
import { send, SendError } from '../client/send';
import { OAuth2Spec } from '../../settings/rest/auth';
import { pause, untilAbort } from '../../process/abort';
import { backoffMs } from '../../process/backoff';
import { fix, spelled, Text } from '../../core/diagnostic';
import { HandlerError } from '../../handlers/handler';

/* The client credentials grant of RFC 6749, section 4.4. Tokens are kept in this process's memory only. */

const FORM = 'application/x-www-form-urlencoded';
const MAX_RETRIES = 3;
/** A token is renewed this long before it expires, or a tenth of its life if that is less. */
const MARGIN_MS = 30_000;

interface Token {
  readonly value: string;
  readonly renewAt: number;
}

interface CacheEntry {
  token?: Token;
  pending?: Promise<Token>;
}

/** By the request that gets the token, so that no other client, secret or scope shares it. */
const cache = new Map<string, CacheEntry>();

export async function oauth2Auth(spec: OAuth2Spec, credentials: Credentials): Promise<Login> {
  const request = await tokenRequest(spec, credentials);
  const key = JSON.stringify(request);
  const entry = cache.get(key) ?? {};
  cache.set(key, entry);
  return {
    sign: async (outgoing, transport) => {
      const tls = request.url.origin === outgoing.url.origin ? transport.tls : { ca: transport.tls?.ca };
      const { value } = await currentToken(entry, request, { ...transport, tls });
      credentials.redact('accessToken', value);
      return withHeader(outgoing, 'authorization', `Bearer ${value}`);
    },
    discard: ({ headers }) => {
      // Another call may have renewed it already.
      if (headers.authorization === `Bearer ${entry.token?.value}`) entry.token = undefined;
    },
  };
}

async function tokenRequest(spec: OAuth2Spec, credentials: Credentials): Promise<Outgoing> {
  const id = await credentials.plain('clientId', spec.client_id);
  const secret = await credentials.secret('clientSecret', spec.client_secret);
  const isInBody = spec.client_authentication === 'post';
  const formEncoded = (text: string): string => new URLSearchParams({ v: text }).toString().slice(2);
  const body = new URLSearchParams({
    grant_type: 'client_credentials',
    ...spec.scopes?.length && { scope: spec.scopes.join(' ') },
    ...spec.parameters,
    ...isInBody && { client_id: id, client_secret: secret },
  });
  const headers = {
    'accept': 'application/json',
    'content-type': FORM,
    'user-agent': 'cdktf-stateful',
    ...!isInBody && { authorization: basicHeader(formEncoded(id), formEncoded(secret), credentials) },
  };
  return { method: 'POST', url: new URL(spec.token_url), headers, body: body.toString() };
}

/**
 * Only one call requests a token at a time. That request may fail because of its own time limit, so a call that waited for it then tries
 * again itself.
 */
async function currentToken(entry: CacheEntry, request: Outgoing, transport: Transport): Promise<Token> {
  while (entry.pending && !transport.signal.aborted) await untilAbort(entry.pending, transport.signal);
  if (entry.token && Date.now() < entry.token.renewAt) return entry.token;
  if (transport.signal.aborted) throw failure(request, 'was stopped', 'Run it again.');
  entry.pending = fetchToken(request, transport).then((token) => (entry.token = token)).finally(() => (entry.pending = undefined));
  return entry.pending;
}

async function fetchToken(request: Outgoing, transport: Transport): Promise<Token> {
  for (let retries = 0; ; retries++) {
    const askedAt = Date.now();
    const response = await send(request, transport).catch((error: unknown) => {
      if (!(error instanceof SendError)) throw error;
      throw failure(request, `failed: ${error.message}`, error.fix ?? aboutTokenUrl((name) => `Check ${name}, and the proxy variables.`));
    });
    if ((response.status !== 429 && response.status < 500) || retries === MAX_RETRIES) return tokenIn(request, response, askedAt);
    const askedMs = Math.min(retryAfterMs(response) ?? 0, HTTP_BACKOFF.maxMs);
    await pause(Math.max(askedMs, backoffMs(HTTP_BACKOFF, retries)), transport.signal);
  }
}

/** The body is never quoted, because it may hold a token that the redactor does not know. */
function tokenIn(request: Outgoing, response: Incoming, askedAt: number): Token {
  const { status } = response;
  const { access_token: value, token_type: type, expires_in: seconds, error, error_description: description } = fieldsOf(response);
  if (status >= 300 || typeof error === 'string') {
    const reason = [error, description].filter((text) => typeof text === 'string' && text.length < 1000).join(': ');
    throw failure(request, `answered ${status}${reason && ` (${reason})`}`, adviceFor(status, error));
  }
  if (typeof value !== 'string' || !/^[\x20-\x7e]+$/.test(value)) {
    throw failure(request, 'gave no usable access_token', aboutTokenUrl((name) => `Check ${name}.`));
  }
  if (typeof type === 'string' && /^(dpop|mac)$/i.test(type)) {
    throw failure(request, `gave a ${type} token`, 'Only bearer tokens are supported. Change the type of token for this client at the '
      + 'authorization server.');
  }
  const lifeMs = Number(seconds) > 0 ? Number(seconds) * 1000 : Infinity;
  return { value, renewAt: askedAt + lifeMs - Math.min(lifeMs / 10, MARGIN_MS) };
}

function fieldsOf(response: Incoming): Record<string, unknown> {
  try {
    const text = textOf(response);
    const isForm = response.headers['content-type']?.startsWith(FORM);
    return isForm ? Object.fromEntries(new URLSearchParams(text)) : { ...JSON.parse(text) };
  } catch {
    return {};
  }
}

function adviceFor(status: number, error: unknown): Text {
  if (error === 'invalid_scope') return 'Check scopes.';
  if (status >= 300 && status < 400) {
    return aboutTokenUrl((name) => `A redirect is not followed with the client's secret. Set ${name} to where it leads.`);
  }
  if (status === 429 || status >= 500) return 'Try again later.';
  return [
    spelled(['tokenUrl, clientId and clientSecret', 'token_url, client_id and client_secret'], (names) => `Check ${names}.`),
    fix('definition', 'If the server wants the credentials sent the other way, change clientAuthentication.'),
  ];
}

function aboutTokenUrl(say: (name: string) => string): Text {
  return spelled(['tokenUrl', 'token_url'], say);
}

function failure({ url }: Outgoing, what: string, advice: Text): HandlerError {
  return new HandlerError(`The request for an OAuth2 token from ${shown(url)} ${what}`, { fix: advice });
}
