import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { headerValue } from './messages';
import { Client, Session } from './client';
import { readIdentity } from './identity';
import { apiKeyAuth, basicAuth, Credentials, Login, withKeys } from '../auth/login';
import { oauth2Auth } from '../auth/oauth2';
import { rateLimitFor } from './rate-limit';
import { SecretSpec } from '../../settings/command';
import { AuthSpec } from '../../settings/rest/auth';
import { HttpSpec } from '../../settings/rest/spec';
import { messageOf, spelled } from '../../core/diagnostic';
import { Settings } from '../../settings/settings';
import { ProcessError } from '../../process/process-error';
import { Redactor } from '../../process/redactor';
import { resolveSecrets } from '../../process/secrets';
import { withTimeLimit } from '../../process/time-limit';
import { CommandResolver } from '../../handlers/command-resolver';
import { asHandlerError, Attempt, HandlerError, withDetails } from '../../handlers/handler';

export interface Api {
  readonly spec: HttpSpec;
  readonly settings: Settings;
  readonly resolver: CommandResolver;
  readonly maxBytes: number;
  readonly isTracked?: Session['isTracked'];
  /** Adds to the login that `spec` describes. */
  readonly login?: (attempt: Attempt, other: Login | undefined) => Login;
}

/** Runs one attempt's requests, with its secrets and within its time. */
export async function withClient<T>(api: Api, attempt: Attempt, work: (client: Client) => Promise<T>): Promise<T> {
  let client: Client | undefined;
  try {
    const session = await openSession(api, attempt);
    const login = api.login?.(attempt, session.login) ?? session.login;
    return await withTimeLimit(session.timeoutSeconds, attempt.signal, (signal) => {
      client = new Client({ ...session, login, signal, isTracked: api.isTracked }, attempt);
      return work(client);
    });
  } catch (error) {
    throw withDetails(error, { notStarted: !client?.mayHaveChanged });
  }
}

async function openSession({ spec, settings, resolver, maxBytes }: Api, attempt: Attempt): Promise<Omit<Session, 'signal'>> {
  const options = { timeout_seconds: settings.timeout_seconds, working_directory: settings.working_directory };
  const { timeoutSeconds, workingDirectory } = resolver.command(options);
  const valuesOf = (secrets: Record<string, SecretSpec>, redactor: Redactor): Promise<Record<string, string>> =>
    resolveSecrets(resolver.command({ ...options, secrets }).secrets, redactor, attempt.signal).catch((error: unknown) => {
      throw error instanceof ProcessError ? asHandlerError('The request', error, attempt) : error;
    });
  const valueOf = async (label: string, source: SecretSpec, redactor: Redactor): Promise<string> =>
    (await valuesOf({ [label]: source }, redactor))[label];
  const credentials: Credentials = {
    secret: (label, source) => valueOf(label, source, attempt.redactor),
    plain: async (label, source) => (typeof source === 'string' ? source : valueOf(label, source, new Redactor())),
    redact: (label, value) => attempt.redactor.add(value, label),
  };
  const secret = await valuesOf({ ...spec.secret_headers }, attempt.redactor);
  const token = spec.bearer_token && await credentials.secret('(bearerToken)', spec.bearer_token);
  // A server that quotes a credential usually omits the scheme, such as "Bearer", so redact that form too.
  Object.values(secret).forEach((value) => attempt.redactor.add(value.replace(/^(bearer|basic|token) +/i, '')));
  const given = Object.entries({ ...spec.headers, ...secret, ...token && { authorization: `Bearer ${token}` } });
  const headers = Object.fromEntries(given.map(([name, value]) => [name.toLowerCase(), headerValue(name, value, 'value')]));
  const ca = spec.ca_file === undefined ? undefined : readCa(resolve(workingDirectory, spec.ca_file));
  const tls = { ca, identity: await readIdentity(spec, credentials) };
  const keys = [
    ...Object.entries(spec.secret_query ?? {}).map(([query, key]) => ({ query, key })),
    ...Object.entries(spec.secret_cookies ?? {}).map(([cookie, key]) => ({ cookie, key })),
  ];
  const login = await withKeys(await openLogin(spec.auth ?? {}, credentials), keys, credentials);
  const { origin } = new URL(spec.base_url);
  const rateLimit = spec.requests_per_second === undefined ? undefined : rateLimitFor(origin, spec.requests_per_second);
  const changesWithGet = [spec.create, spec.update, spec.delete].some((operation) => operation?.method === 'GET');
  const { gone_statuses: goneStatuses } = spec;
  return { origin, headers, login, rateLimit, accept: spec.accept, tls, changesWithGet, goneStatuses, maxBytes, timeoutSeconds };
}

function openLogin({ basic, api_key: key, oauth2_client_credentials: oauth2 }: AuthSpec, from: Credentials): Promise<Login> | undefined {
  if (basic) return basicAuth(basic, from);
  return key ? apiKeyAuth(key, from) : oauth2 && oauth2Auth(oauth2, from);
}

function readCa(file: string): string {
  try {
    const pem = readFileSync(file, 'utf8');
    if (!/-----BEGIN [A-Z\d ]*CERTIFICATE-----/.test(pem)) throw new Error(`${file} holds no certificate in PEM`);
    return pem;
  } catch (error) {
    const fix = spelled(['caFile (ca_file)', 'ca_file in the provider block'], (name) => `Correct ${name}.`);
    throw new HandlerError(`Cannot read the CA's certificate: ${messageOf(error)}`, { fix, final: true });
  }
}
