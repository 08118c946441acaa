import { RequestListener } from 'node:http';
import { text } from 'node:stream/consumers';
import { TLSSocket } from 'node:tls';
import { certificate, pets, serve, TOKEN } from './support';
import { AuthSpec, OAuth2Spec } from '../../../../provider/settings/rest/auth';
import { fromPlain } from '../../../../provider/core/json-plain';
import { readSettings } from '../../../../provider/settings/read-settings';
import { RateLimit } from '../../../../provider/rest/client/rate-limit';
import { CLIENT_SECRET, startAuthorizationServer } from '../../../support/authorization-server';

jest.setTimeout(60_000);

const key = { provider: 'key' };
const PET = '{"id":7}';
const withAuth = (url: string, auth: AuthSpec) => pets(url, { secret_headers: {}, auth });
const failureOf = (work: Promise<unknown>) => work.then(() => 'It succeeded', (error) => `${error.message} ${error.detail}`);
const quoting = (status: number): RequestListener => (request, response) =>
  response.writeHead(status).end(JSON.stringify([request.url, request.headers]));

describe.each<[string, AuthSpec, object]>([
  ['basic', { basic: { username: 'zoë', password: key } }, { authorization: `Basic ${Buffer.from(`zoë:${TOKEN}`).toString('base64')}` }],
  ['a header', { api_key: { key, header: 'X-Api-Key' } }, { 'x-api-key': TOKEN }],
  ['a cookie', { api_key: { key, cookie: 'sid' } }, { cookie: `sid=${TOKEN}` }],
  ['a query', { api_key: { key, query: 'api key' } }, { url: `/pets/7?v=a%20b&api%20key=${TOKEN}` }],
])('%s', (_, auth, sent) => {
  test('is sent once, and an error does not show it', async () => {
    const { url, requests } = await serve([quoting(401)]);
    const failure = await failureOf(withAuth(`${url}?v=a%20b`, auth).read());
    expect(requests.map((request) => ({ url: request.url, ...request.headers }))).toMatchObject([sent]);
    expect(failure).toMatch(/answered 401[^]*\(secret\)/);
    expect(failure).not.toMatch(new RegExp(`${TOKEN}|Basic \\w`));
  });

  test('does not follow a redirect to another origin, even one that repeats the query', async () => {
    const other = await serve([[200, PET]]);
    const { url } = await serve([(request, response) => response.writeHead(302, { location: other.url + request.url }).end()]);
    await withAuth(url, auth).read();
    expect(other.seen()).toEqual(['GET /pets/7']);
    expect(JSON.stringify(other.requests[0].headers)).not.toMatch(new RegExp(`${TOKEN}|Basic`));
  });
});

test('a cookie joins those in headers', async () => {
  const { url, requests } = await serve([[200, PET]]);
  await pets(url, { headers: { Cookie: 'a=b' }, auth: { api_key: { key, cookie: 'sid' } } }).read();
  expect(requests[0].headers.cookie).toBe(`a=b; sid=${TOKEN}`);
});

test('a username can come from a source, and is not redacted', async () => {
  process.env.USERNAME = 'alice';
  const { url, requests } = await serve([[403, 'alice may not']]);
  const api = withAuth(url, { basic: { username: { environment: 'USERNAME' }, password: key } });
  expect(await failureOf(api.read())).toContain('alice may not');
  expect(requests[0].headers.authorization).toBe(`Basic ${btoa(`alice:${TOKEN}`)}`);
});

test.each([
  [{ auth: {} }, 'exactly one of basic, api_key, oauth2_client_credentials'],
  [{ auth: { basic: { username: 'a', password: 'literal' } } }, 'password must be an object'],
  [{ auth: { api_key: { key, header: 'a', query: 'b' } } }, 'exactly one of header, query, cookie'],
  [{ auth: { basic: { username: 'a', password: key } }, bearer_token: key }, 'sets the header authorization both'],
  [{ client_key: key }, 'needs both clientCertificate'],
  [{ requests_per_second: 0 }, 'must be a number of at least'],
])('a definition with %j is refused', (options, fault) => {
  const http = { base_url: 'http://127.0.0.1', create: { method: 'POST', path: '/' }, ...options };
  expect(() => readSettings(fromPlain({ handler: { http } }) as never)).toThrow(fault);
});

describe('OAuth2', () => {
  let issuer: Awaited<ReturnType<typeof startAuthorizationServer>>;
  beforeAll(async () => (issuer = await startAuthorizationServer()));
  afterAll(() => issuer.stop());
  beforeEach(() => void (process.env.CLIENT_SECRET = CLIENT_SECRET));
  afterEach(() => jest.restoreAllMocks());

  let clients = 0;
  /** Each has a parameter of its own, and so no token yet. */
  const client = (more: Partial<OAuth2Spec> = {}): AuthSpec => ({
    oauth2_client_credentials: {
      token_url: issuer.tokenUrl,
      client_id: 'basic',
      client_secret: { environment: 'CLIENT_SECRET' },
      parameters: { audience: String(++clients) },
      ...more,
    },
  });

  async function protectedApi() {
    const tokens: string[] = [];
    const { url } = await serve([async (request, response) => {
      tokens.push(request.headers.authorization!.replace('Bearer ', ''));
      response.writeHead((await issuer.introspect(tokens.at(-1)!)).active ? 200 : 401).end(PET);
    }]);
    return { url, tokens };
  }

  test.each(['basic', 'post'] as const)('calls share one token with their scopes, by the %s method', async (method) => {
    const { url, tokens } = await protectedApi();
    const auth = client({ client_id: method, client_authentication: method, scopes: ['read'] });
    await Promise.all([1, 2, 3, 4].map(() => withAuth(url, auth).read()));
    await withAuth(url, auth).create();
    expect(tokens).toEqual(Array(5).fill(tokens[0]));
    expect(await issuer.introspect(tokens[0])).toMatchObject({ active: true, scope: 'read', client_id: method });
  });

  test('a revoked token is renewed once for all calls, and an expired one before it is sent', async () => {
    const { url, tokens } = await protectedApi();
    const api = withAuth(url, client());
    await api.read();
    await issuer.revoke(tokens[0], 'basic');
    expect(await Promise.all([api.create(), api.create(), api.create()])).toEqual(['7', '7', '7']);
    expect(new Set(tokens).size).toBe(2);
    const before = tokens.splice(0);
    jest.spyOn(Date, 'now').mockReturnValue(Date.now() + 590_000);
    await api.read();
    expect(tokens.map((token) => before.includes(token))).toEqual([false]);
  });

  test('a second 401 is an error that does not show the token', async () => {
    const { url, requests } = await serve([quoting(401)]);
    const failure = await failureOf(withAuth(url, client()).read());
    expect([failure, requests.length]).toEqual([expect.stringMatching(/answered 401[^]*Bearer \(secret\)/), 2]);
  });

  test.each([
    [{ client_secret: key }, /answered 401 \(invalid_client[^]*clientSecret/],
    [{ scopes: ['write'] }, /answered 400 \(invalid_scope[^]*Check scopes/],
  ])('with %j the API is not called', async (more, message) => {
    const { url, tokens } = await protectedApi();
    expect([await failureOf(withAuth(url, client(more)).create()), tokens]).toEqual([expect.stringMatching(message), []]);
  });

  test('a 404 or a redirect from the token endpoint is an error, and a 503 is tried again', async () => {
    const api = await serve([[200, PET]]);
    let body = '';
    const endpoint = await serve([[404, '{}'], [307, '', { location: api.url }], [503], async (request, response) => {
      body = await text(request);
      response.end('{"access_token":"a-good-token"}');
    }]);
    const { read } = withAuth(api.url, client({ token_url: endpoint.url, parameters: { audience: 'pets' } }));
    expect(await failureOf(read())).toMatch(/OAuth2 token .* answered 404/);
    expect(await failureOf(read())).toContain('A redirect is not followed');
    await read();
    expect([body, api.seen()]).toEqual(['grant_type=client_credentials&audience=pets', ['GET /pets/7']]);
  });
});

describe('mutual TLS', () => {
  const [host, user, stranger] = ['host', 'user', 'stranger'].map((name) => certificate(name, 'IP:127.0.0.1'));
  const tls = { key: host.key, cert: host.cert, ca: user.cert, requestCert: true };
  const showing = (url: string, cert: string, privateKey: string) => {
    Object.assign(process.env, { CERT: cert, KEY: privateKey });
    return pets(url, { ca_file: host.file, client_certificate: { environment: 'CERT' }, client_key: { environment: 'KEY' } });
  };

  test('the server takes only the certificate that it trusts', async () => {
    const { url, seen } = await serve([[200, PET]], tls);
    expect(await showing(url, user.cert, user.key).create()).toBe('7');
    await expect(showing(url, stranger.cert, stranger.key).read()).rejects.toThrow('the connection was closed before the response');
    expect(await failureOf(pets(url, { ca_file: host.file }).create())).toContain('Check clientCertificate');
    expect(seen()).toEqual(['POST /pets']);
  });

  test('another origin is not shown the certificate', async () => {
    let shown: object | undefined;
    const other = await serve([(request, response) => {
      shown = (request.socket as TLSSocket).getPeerCertificate();
      response.end(PET);
    }], { ...tls, rejectUnauthorized: false });
    await showing((await serve([[302, '', { location: other.url }]], tls)).url, user.cert, user.key).read();
    expect(shown).toEqual({});
  });

  test('a key or a certificate that cannot be used is named', async () => {
    const { url } = await serve([[200, PET]], tls);
    expect(await failureOf(showing(url, user.cert, stranger.key).read())).toContain('is not the key of the client certificate');
    expect(await failureOf(showing(url, user.key, user.key).read())).toContain('is not a certificate in PEM');
    expect(await failureOf(showing(url, user.cert, user.cert).read())).toContain('is not a private key in PEM');
  });
});

describe('a rate limit', () => {
  afterEach(() => jest.useRealTimers());

  test('spaces requests in order, and a cancelled one takes no turn', async () => {
    jest.useFakeTimers();
    const limit = new RateLimit(4);
    const controllers = [0, 1, 2, 3].map(() => new AbortController());
    const start = performance.now();
    const times = controllers.map(({ signal }) => limit.turn(signal).then(() => performance.now() - start));
    controllers[2].abort();
    await jest.advanceTimersByTimeAsync(1000);
    expect(await Promise.all(times)).toEqual([0, 250, 0, 500]);
  });

  test('is shared by separate calls, and the wait counts towards the time-out', async () => {
    const { url, seen } = await serve([[200, PET]]);
    await pets(url, { requests_per_second: 0.001 }).read();
    const failure = await failureOf(pets(url, { requests_per_second: 0.001 }, 1).create());
    expect([failure, seen()]).toEqual([expect.stringContaining('timed out after 1 s'), ['GET /pets/7']]);
    expect(failure).not.toContain('may have taken effect');
  });
});
