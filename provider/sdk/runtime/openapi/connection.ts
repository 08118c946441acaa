import { SecretSpec } from '../../../settings/command';
import { DiagnosticError } from '../../../core/diagnostic';
import { baseUrlFault, HttpConnection } from '../../../settings/rest/spec';
import { dict } from '../../../core/json';
import { JsonSchema } from '../../../settings/types';
import { AUTHORIZATION, SECRET_OPTIONS, Security, shortNameOf, slotOf } from '../../../schema/security';

/* The arguments of the provider block that say how to reach an API. Each is text, and can come from an environment variable. */

export interface ApiAccess {
  readonly security: Security;
  /** The default of `base_url`. */
  readonly baseUrl?: string;
  readonly allowsAnonymous: boolean;
}

/** The arguments that are set, by name. */
type Values = Readonly<Record<string, string | undefined>>;

interface Argument {
  readonly description: string;
  readonly sensitive?: boolean;
}

/** One way to log in. */
interface Login {
  /** Default: the Authorization header. */
  readonly slot?: string;
  /** It needs all of these. */
  readonly arguments: Readonly<Record<string, Argument>>;
  connection(sourceOf: (argument: string) => SecretSpec, values: Values, baseUrl: string): Partial<HttpConnection>;
}

const secret = (description: string): Argument => ({ description, sensitive: true });

export function variableOf(providerName: string, argument: string): string {
  return `${providerName}_${argument}`.replace(/\W/g, '_').toUpperCase();
}

/** The arguments, as the properties of a JSON Schema. */
export function connectionProperties(providerName: string, access: ApiAccess): Record<string, JsonSchema> {
  return dict(Object.entries(argumentsOf(access)).map(([name, { description, sensitive }]) => {
    const fallback = name === 'base_url' && access.baseUrl ? `, or else ${access.baseUrl}` : '';
    const text = `${description} Default: the environment variable \`${variableOf(providerName, name)}\`${fallback}.`;
    return [name, { type: 'string', description: text, ...sensitive && { format: 'password' } }];
  }));
}

/** The connection that a provider block and the environment describe. It says where each credential is, and holds none. */
export function connect(providerName: string, access: ApiAccess, block: Values, environment: Values): HttpConnection {
  const names = Object.keys(argumentsOf(access));
  const exported = dict(names.map((name) => [name, environment[variableOf(providerName, name)] || undefined]));
  const values = dict(names.map((name) => [name, block[name] || exported[name]]));
  const described = (name: string): string => `${name} (or ${variableOf(providerName, name)})`;
  const describedAll = (login: Login): string => Object.keys(login.arguments).map(described).join(' and ');

  const baseUrl = values.base_url ?? access.baseUrl;
  if (baseUrl === undefined) throw new DiagnosticError('The provider has no base_url', `Set ${described('base_url')} to the API's URL.`);
  for (const name of ['base_url', 'token_url']) {
    const fault = values[name] && baseUrlFault(values[name], '');
    if (fault) throw new DiagnosticError(`Invalid ${name}`, `${described(name)} ${fault}.`);
  }

  const logins = loginsOf(access.security);
  const usedIn = (source: Values, among = logins): Login[] =>
    among.filter((login) => Object.keys(login.arguments).some((name) => source[name]));
  const { requirements } = access.security;
  const given = usedIn(block).length > 0 ? usedIn(block) : usedIn(exported);
  const lacking = lackingSlots(requirements, given.map(slotIn));
  const partners = logins.filter((login) => lacking.flat().includes(slotIn(login)));
  const chosen = [...given, ...usedIn(exported, partners)];
  const rivals = chosen.filter((one) => chosen.some((other) => one !== other && areAlternatives(requirements, slotIn(one), slotIn(other))));
  if (rivals.length > 0) {
    throw new DiagnosticError('The provider has more than one kind of credentials', `Keep one of: ${rivals.map(describedAll).join('; ')}.`);
  }
  const [slots = []] = lackingSlots(requirements, chosen.map(slotIn));
  if (slots.length > 0) {
    const choices = slots.map((slot) => logins.filter((login) => slotIn(login) === slot).map(describedAll).join(', or '));
    throw new DiagnosticError('The provider\'s credentials are not complete', `Set ${choices.join(', and ')} too.`);
  }
  const certificates = access.security.mutualTls ? [CERTIFICATE] : [];
  const used = [...chosen, ...usedIn(values, certificates)];
  // Many APIs hide an object from a stranger with a 404, which would take it out of state.
  if (used.length === 0 && !access.allowsAnonymous) {
    const choices = [...logins, ...certificates].map(describedAll);
    throw new DiagnosticError('The provider has no credentials', `Set one of: ${choices.join('; ')}.`);
  }
  const missing = used.flatMap((login) => Object.keys(login.arguments)).find((name) => !values[name]);
  if (missing) throw new DiagnosticError('The provider\'s credentials are not complete', `Set ${described(missing)} too.`);
  const own: HttpConnection = { base_url: baseUrl, ...values.ca_file && { ca_file: values.ca_file } };
  const sourceOf = (name: string): SecretSpec => (block[name] ? { provider: name } : { environment: variableOf(providerName, name) });
  const parts = used.map((login) => login.connection(sourceOf, values, baseUrl));
  const secrets = Object.values(SECRET_OPTIONS).map((name) => [name, dict(parts.flatMap((part) => Object.entries(part[name] ?? {})))]);
  return Object.assign(own, ...parts, Object.fromEntries(secrets)) as HttpConnection;
}

function slotIn({ slot = AUTHORIZATION }: Login): string {
  return slot;
}

/** For each requirement that `filled` has begun to meet, the slots that it still needs. There are none for a slot that meets one. */
function lackingSlots(requirements: Security['requirements'], filled: readonly string[]): string[][] {
  return filled.flatMap((slot) => {
    const rests = requirements.flat().filter((slots) => slots.includes(slot)).map((slots) => slots.filter((it) => !filled.includes(it)));
    return rests.some((rest) => rest.length === 0) ? [] : rests;
  });
}

/** Whether no operation needs both, or takes only one of them. */
function areAlternatives(requirements: Security['requirements'], one: string, other: string): boolean {
  return one === other || requirements.every((list) => list.flat().includes(one) === list.flat().includes(other)
    && !list.some((slots) => slots.includes(one) && slots.includes(other)));
}

function argumentsOf({ security }: ApiAccess): Record<string, Argument> {
  const logins = [...loginsOf(security), ...security.mutualTls ? [CERTIFICATE] : []];
  return {
    base_url: { description: 'The URL that the API\'s paths are appended to.' },
    ...dict(logins.flatMap((login) => Object.entries(login.arguments))),
    ...security.tokenUrl && {
      token_url: { description: `Where to get an OAuth2 access token, if not at ${security.tokenUrl}.` },
      scopes: { description: 'The OAuth2 scopes to ask for, separated by spaces.' },
    },
    ca_file: { description: 'A file with the certificate of a private CA, in PEM.' },
  };
}

function loginsOf({ bearer, basic, keys, tokenUrl, mutualTls }: Security): Login[] {
  const logins = [bearer && TOKEN, ...keyLogins(keys), basic && BASIC, tokenUrl && oauth2Login(tokenUrl)].filter((login) => !!login);
  // Many specs, such as GitHub's, leave their bearer token out.
  return logins.length > 0 || mutualTls ? logins : [TOKEN];
}

const TOKEN: Login = {
  arguments: { token: secret('A token, which is sent as `Authorization: Bearer`.') },
  connection: (sourceOf) => ({ bearer_token: sourceOf('token') }),
};

const BASIC: Login = {
  arguments: { username: { description: 'The name for basic authentication.' }, password: secret('The password of `username`.') },
  connection: (sourceOf) => ({ auth: { basic: { username: sourceOf('username'), password: sourceOf('password') } } }),
};

const CERTIFICATE: Login = {
  arguments: { client_certificate: secret('A certificate for mutual TLS, in PEM.'), client_key: secret('The certificate\'s key, in PEM.') },
  connection: (sourceOf) => ({ client_certificate: sourceOf('client_certificate'), client_key: sourceOf('client_key') }),
};

function keyLogins(keys: Security['keys']): Login[] {
  return keys.map((key, index) => {
    const { place, name } = key;
    const isNameTaken = keys.slice(1, index).some((other) => shortNameOf(other) === shortNameOf(key));
    const argument = index === 0 ? 'api_key' : `api_key_${shortNameOf(key)}${isNameTaken ? `_${index}` : ''}`;
    const slot = slotOf(key);
    const description = `A key, which is sent unchanged as the ${place === 'query' ? 'query parameter' : place} \`${name}\`.`;
    return {
      slot,
      arguments: { [argument]: secret(description) },
      connection: (sourceOf) => (slot === AUTHORIZATION
        ? { auth: { api_key: { key: sourceOf(argument), header: name } } }
        : { [SECRET_OPTIONS[place]]: { [name]: sourceOf(argument) } }),
    };
  });
}

function oauth2Login(tokenUrl: string): Login {
  return {
    arguments: { client_id: { description: 'The ID of an OAuth2 client.' }, client_secret: secret('The secret of `client_id`.') },
    connection: (sourceOf, values, baseUrl) => ({
      auth: {
        oauth2_client_credentials: {
          token_url: values.token_url ?? new URL(tokenUrl, baseUrl).href,
          client_id: sourceOf('client_id'),
          client_secret: sourceOf('client_secret'),
          ...values.scopes && { scopes: values.scopes.trim().split(/\s+/) },
        },
      },
    }),
  };
}
