import { SecretSpec } from '../command';

/*
 * How requests to a REST API are authenticated. These types are stored in state, so they refer to secrets but never hold their values, and
 * their fields must not be renamed.
 */

/**
 * A user name or client ID, as text or as a source to read it from. It is not redacted, as API objects often contain their owner's name.
 */
export type AccountName = string | SecretSpec;

export interface BasicSpec {
  readonly username: AccountName;
  readonly password: SecretSpec;
}

/** One of `header`, `query` and `cookie` gives the name that the key is sent under. */
export interface ApiKeySpec {
  readonly key: SecretSpec;
  readonly header?: string;
  readonly query?: string;
  readonly cookie?: string;
}

export const KEY_PLACES = ['header', 'query', 'cookie'] as const;
export const CLIENT_AUTHENTICATIONS = ['basic', 'post'] as const;

export interface OAuth2Spec {
  readonly token_url: string;
  readonly client_id: AccountName;
  readonly client_secret: SecretSpec;
  readonly scopes?: readonly string[];
  /** Default: `basic`. */
  readonly client_authentication?: typeof CLIENT_AUTHENTICATIONS[number];
  /** More fields for the token request, such as `audience`. */
  readonly parameters?: Readonly<Record<string, string>>;
}

/** Exactly one is set. */
export interface AuthSpec {
  readonly basic?: BasicSpec;
  readonly api_key?: ApiKeySpec;
  readonly oauth2_client_credentials?: OAuth2Spec;
}

export function usernameFault(name: string): string | undefined {
  return name.includes(':') ? 'must not contain a colon, which basic authentication uses as a separator' : undefined;
}

export function tokenParameterFault(name: string): string | undefined {
  const isOwn = ['grant_type', 'client_id', 'client_secret', 'scope'].includes(name);
  return isOwn ? `has ${name}, which the other options set; remove it` : undefined;
}

/** The header that `auth` sets, in lower case. It is `undefined` for an API key in a query or a cookie. */
export function headerOf({ api_key: key }: AuthSpec): string | undefined {
  return key ? key.header?.toLowerCase() : 'authorization';
}
