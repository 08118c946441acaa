import { bindSecret, Owner } from './private/binding';
import { bindApiKey, bindOAuth2, bindUsername } from './private/http-auth';
import { Prop } from './private/prop';
import { Secret } from './secret';
import { AuthSpec } from '../provider/settings/rest/auth';

/** An API key, and where requests carry it. Set exactly one of `header`, `query` and `cookie`. */
export interface ApiKeyOptions {
  /** The key, including any prefix that the API requires. */
  readonly key: Secret;

  /**
   * The name of the header in which to send the key.
   * @default - the key is not in a header
   */
  readonly header?: string;

  /**
   * The name of the query parameter in which to send the key.
   * @default - the key is not in the query
   */
  readonly query?: string;

  /**
   * The name of the cookie in which to send the key.
   * @default - the key is not in a cookie
   */
  readonly cookie?: string;
}

/** How an OAuth2 client sends its ID and secret to the authorization server. */
export enum ClientAuthentication {
  /** In the `Authorization` header: `client_secret_basic`. */
  BASIC = 'basic',
  /** In the request's body: `client_secret_post`. */
  POST = 'post',
}

/** The credentials of an OAuth2 client, and the details of its token request. */
export interface OAuth2ClientCredentialsOptions {
  /** The authorization server's token endpoint. */
  readonly tokenUrl: string;

  /** The client's ID. */
  readonly clientId: string;

  /** The client's secret. It is sent only to `tokenUrl`. */
  readonly clientSecret: Secret;

  /**
   * The scopes to request.
   * @default - the server chooses
   */
  readonly scopes?: string[];

  /**
   * How the client's ID and secret are sent.
   * @default ClientAuthentication.BASIC
   */
  readonly clientAuthentication?: ClientAuthentication;

  /**
   * Additional fields for the token request, such as `audience` or `resource`.
   * @default - none
   */
  readonly parameters?: Record<string, string>;
}

/** How the requests to a REST API are authenticated. */
export class HttpAuth {
  /** Uses HTTP basic authentication. */
  public static basic(username: string, password: Secret): HttpAuth {
    return new HttpAuth((prop, owner) => ({
      basic: { username: bindUsername(prop.at('username'), username), password: bindSecret(prop.at('password'), password, owner) },
    }));
  }

  /** Sends an API key in a header, a query parameter or a cookie. */
  public static apiKey(options: ApiKeyOptions): HttpAuth {
    return new HttpAuth((prop, owner) => ({ api_key: bindApiKey(prop, options ?? {}, owner) }), options);
  }

  /**
   * Sends a bearer token obtained with the OAuth2 client credentials grant. Requests share the token, which is renewed when it expires or
   * when a request gets a 401 response.
   */
  public static oauth2ClientCredentials(options: OAuth2ClientCredentialsOptions): HttpAuth {
    return new HttpAuth((prop, owner) => ({ oauth2_client_credentials: bindOAuth2(prop, options ?? {}, owner) }));
  }

  /** @internal */
  public readonly _keyPlace?: { readonly header?: string; readonly query?: string };

  private constructor(private readonly bind: (prop: Prop, owner: Owner) => AuthSpec, key?: ApiKeyOptions) {
    this._keyPlace = key && { header: key.header, query: key.query };
  }

  /** @internal */
  public _bindAuth(prop: Prop, owner: Owner): AuthSpec {
    return this.bind(prop, owner);
  }
}
