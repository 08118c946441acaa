import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Client, Session } from './client';
import { HttpSpec } from '../../core/http';
import { messageOf } from '../../core/diagnostic';
import { Settings } from '../../core/settings';
import { ProcessError } from '../../process/process-error';
import { resolveSecrets } from '../../process/secrets';
import { withTimeLimit } from '../../process/time-limit';
import { CommandResolver } from '../command-resolver';
import { asHandlerError, Attempt, HandlerError, withDetails } from '../handler';

/** No header can have this name. */
const BEARER = '(bearerToken)';

export interface Api {
  readonly spec: HttpSpec;
  readonly settings: Settings;
  readonly resolver: CommandResolver;
  readonly maxBytes: number;
}

/** Runs one attempt's requests, with its secrets and within its time. */
export async function withClient<T>(api: Api, attempt: Attempt, work: (client: Client) => Promise<T>): Promise<T> {
  let client: Client | undefined;
  try {
    const session = await openSession(api, attempt);
    return await withTimeLimit(session.timeoutSeconds, attempt.signal, (signal) => {
      client = new Client({ ...session, signal }, attempt);
      return work(client);
    });
  } catch (error) {
    throw withDetails(error, { notStarted: !client?.mayHaveChanged });
  }
}

async function openSession({ spec, settings, resolver, maxBytes }: Api, attempt: Attempt): Promise<Omit<Session, 'signal'>> {
  const { secrets, timeoutSeconds, workingDirectory } = resolver.command({
    secrets: { ...spec.secret_headers, ...spec.bearer_token && { [BEARER]: spec.bearer_token } },
    timeout_seconds: settings.timeout_seconds,
    working_directory: settings.working_directory,
  });
  const { [BEARER]: token, ...secret } = await resolveSecrets(secrets, attempt.redactor, attempt.signal).catch((error: unknown) => {
    throw error instanceof ProcessError ? asHandlerError('The request', error, attempt) : error;
  });
  // A server that quotes a credential leaves its scheme out.
  Object.values(secret).forEach((value) => attempt.redactor.add(value.replace(/^(bearer|basic|token) +/i, '')));
  const headers = checked({ ...spec.headers, ...secret, ...token && { authorization: `Bearer ${token}` } });
  const tls = { ca: spec.ca_file === undefined ? undefined : readCa(resolve(workingDirectory, spec.ca_file)) };
  const changesWithGet = [spec.create, spec.update, spec.delete].some((operation) => operation?.method === 'GET');
  return { origin: new URL(spec.base_url).origin, headers, accept: spec.accept, tls, changesWithGet, maxBytes, timeoutSeconds };
}

function checked(headers: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => {
    if (/^[\t\x20-\x7e\x80-\xff]*$/.test(value)) return [name.toLowerCase(), value];
    throw new HandlerError(`The header ${name} holds a line break, or another character that a header cannot`, {
      fix: 'Remove it from the value.',
      final: true,
    });
  }));
}

function readCa(file: string): string {
  try {
    const pem = readFileSync(file, 'utf8');
    if (!/-----BEGIN [A-Z\d ]*CERTIFICATE-----/.test(pem)) throw new Error(`${file} holds no certificate in PEM`);
    return pem;
  } catch (error) {
    throw new HandlerError(`Cannot read the CA's certificate: ${messageOf(error)}`, { fix: 'Correct caFile (ca_file).', final: true });
  }
}
