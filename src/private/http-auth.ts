import { bindNamed, bindSecret, Owner } from './binding';
import { describe, Prop } from './prop';
import { refuseIgnored } from './spelling';
import { isToken, tokensIn } from './values';
import { baseUrlFault, headerNameFault } from '../../provider/settings/rest/spec';
import {
  ApiKeySpec, AuthSpec, CLIENT_AUTHENTICATIONS, KEY_PLACES, OAuth2Spec, tokenParameterFault, usernameFault,
} from '../../provider/settings/rest/auth';
import type { ApiKeyOptions, HttpAuth, OAuth2ClientCredentialsOptions } from '../http-auth';

export function bindAuth(prop: Prop, auth: HttpAuth | undefined, owner: Owner): AuthSpec | undefined {
  if (auth === undefined) return undefined;
  if (typeof auth?._bindAuth !== 'function') {
    prop.refuse(`must be an HttpAuth, but is ${describe(auth)}. Use HttpAuth.basic(), apiKey() or oauth2ClientCredentials().`);
  }
  return auth._bindAuth(prop, owner);
}

export function bindUsername(prop: Prop, username: string): string {
  return required(prop, username, usernameFault);
}

export function bindApiKey(prop: Prop, options: ApiKeyOptions, owner: Owner): ApiKeySpec {
  refuseIgnored(prop, options, 'HttpAuth.apiKey');
  const [place, ...others] = KEY_PLACES.filter((name) => options[name] !== undefined);
  if (!place || others.length > 0) prop.refuse('needs exactly one of header, query and cookie, with the name that the key is sent under.');
  return {
    key: bindSecret(prop.at('key'), options.key, owner),
    [place]: required(prop.at(place), options[place], place === 'query' ? undefined : headerNameFault),
  };
}

export function bindOAuth2(prop: Prop, options: OAuth2ClientCredentialsOptions, owner: Owner): OAuth2Spec {
  refuseIgnored(prop, options, 'HttpAuth.oauth2ClientCredentials');
  const { tokenUrl, clientId, clientSecret, scopes, clientAuthentication, parameters } = options;
  const method = CLIENT_AUTHENTICATIONS.find((name) => name === clientAuthentication);
  if (clientAuthentication !== undefined && !method) prop.at('clientAuthentication').refuse('must be ClientAuthentication.BASIC or POST.');
  return {
    token_url: required(prop.at('tokenUrl'), tokenUrl, baseUrlFault),
    client_id: required(prop.at('clientId'), clientId),
    client_secret: bindSecret(prop.at('clientSecret'), clientSecret, owner),
    scopes: prop.at('scopes').list(scopes, (at, scope) => at.filledText(scope)),
    client_authentication: method,
    parameters: !parameters || isToken(parameters)
      ? parameters
      : bindNamed(prop.at('parameters'), parameters, tokenParameterFault, (at, value) => at.text(value)),
  };
}

function required(prop: Prop, value: string | undefined, faultOf?: (text: string) => string | undefined): string {
  const text = prop.filledText(value) ?? prop.refuse('is missing. Give it a value.');
  const fault = tokensIn(text).length === 0 && faultOf?.(text);
  return fault ? prop.refuse(`${fault}.`) : text;
}
