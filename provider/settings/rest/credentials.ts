import { DiagnosticError } from '../../core/diagnostic';
import { HttpConnection } from './spec';
import { bareName } from './lists';
import { namesSecret } from './secret-names';

/** The names that mean a credential in a request, though not in an object. */
const LOGIN_NAME = /^x?(key|sig|pass|pwd|cookie)$|(auth|authorization|authentication|credentials?|jwt|signature|assertion|sessionid)$/;
const KEY_NAME = /(app|application|admin|master|client|consumer|functions?|licen[cs]e|service)key$/;
const WITH_SCHEME = /^\s*(bearer|basic|token|apikey)\s+[\w.~+/=:-]{8,}\s*$/i;
/** A spec may describe the name of an account as a second key. */
const ACCOUNT_NAME = /(user|name|email|id|account|tenant|version)$/;

interface CredentialRules {
  /** The names of the API keys that the spec declares. */
  readonly declared?: readonly string[];
  /** Whether a value is written out. Default: all are. */
  readonly isLiteral?: (value: unknown) => boolean;
}

/**
 * Refuses a credential that is written out in a connection, and so would be stored. This is for configuration only, because state that
 * holds one must still be able to read and delete its object.
 */
export function refuseLiteralCredential(connection: Partial<HttpConnection> = {}, rules: CredentialRules = {}): void {
  const { declared = [], isLiteral = (): boolean => true } = rules;
  const { base_url: url = '', headers, query, auth } = connection;
  const keys = declared.map(bareName).filter((name) => !ACCOUNT_NAME.test(name));
  const isCredential = ([name, value]: [string, unknown]): boolean => value !== '' && isLiteral(value) && (namesSecret(name)
    || [LOGIN_NAME, KEY_NAME].some((pattern) => pattern.test(bareName(name))) || keys.includes(bareName(name))
    || WITH_SCHEME.test(String(value)));
  const entriesOf = (map: unknown): [string, unknown][] => (typeof map === 'object' && map !== null ? Object.entries(map) : []);
  const places = {
    'headers': entriesOf(headers),
    'query': entriesOf(query),
    'the query of baseUrl (base_url)': isLiteral(url) ? [...new URLSearchParams(/\?(.*)/.exec(url)?.[1])] : [],
    'the parameters of auth': entriesOf(auth?.oauth2_client_credentials?.parameters),
  };
  for (const [place, entries] of Object.entries(places)) {
    const [name] = entries.find(isCredential) ?? [];
    if (name === undefined) continue;
    throw new DiagnosticError(
      `"${name}" in ${place} is a literal credential`,
      'It would be stored in clear. Give it as a secret instead: with auth, bearerToken (bearer_token) or secretHeaders (secret_headers). '
      + 'The next apply then removes it from state. Those options also serve for a value that only looks like a credential.',
    );
  }
}
