import type { Api, ApiRequestOptions, ApiResponse } from '../../openapi-functions';
import { fix } from '../../../core/diagnostic';
import { dict } from '../../../core/json';
import { fromPlain, toPlain } from '../../../core/json-plain';
import { writeJson } from '../../../core/json-write';
import { HandlerError } from '../../../handlers/handler';
import { Addresses } from '../../../rest/addresses';
import { Client } from '../../../rest/client/client';
import { textOf } from '../../../rest/client/content';
import { headerValue, Outgoing } from '../../../rest/client/messages';
import { isEmpty, jsonIn } from '../../../rest/client/responses';
import { appendQuery } from '../../../rest/parameters';
import { HttpSpec, PATH_PARAMETER } from '../../../settings/rest/spec';

export type Fields = Readonly<Record<string, unknown>>;

const OPTIONS = ['params', 'query', 'headers', 'body', 'allow', 'text'];

/** The `api` of an author's function. `known` has the values of the path parameters that a request does not give. */
export function apiFor(spec: HttpSpec, client: Client, known: Fields): Api {
  async function request(method: string, path: string, options: ApiRequestOptions = {}): Promise<ApiResponse> {
    const stray = Object.keys(options).find((key) => !OPTIONS.includes(key));
    if (stray !== undefined) throw authorsFault(`api.request has no option "${stray}"`, `It takes ${OPTIONS.join(', ')}.`);
    const url = urlOf(spec, path, { ...known, ...options.params });
    appendQuery(url, Object.entries(options.query ?? {}).flatMap(([name, value]) =>
      [value ?? []].flat().map((item) => [name, String(item)] as const)));
    const response = await client.request({ method: method.toUpperCase(), url, ...contentOf(options) });
    // An answer to a request without credentials proves nothing: a 404 may be for an object that exists.
    const isAllowed = options.allow?.includes(response.status) && response.url.origin === url.origin && !response.isAnonymous;
    if (!isAllowed) client.expectSuccess(method.toUpperCase(), response);
    const { status, headers } = response;
    if (options.text) return { status, headers, body: textOf(response) };
    const json = isEmpty(response) || status >= 300 ? jsonIn(client, response) : client.json(response);
    return { status, headers, body: json === undefined ? undefined : toPlain(json) };
  }
  return { request };
}

export function authorsFault(message: string, advice: string): HandlerError {
  return new HandlerError(message, { fix: fix('definition', advice), final: true });
}

function urlOf(spec: HttpSpec, path: string, params: Fields): URL {
  if (!path.startsWith('/') || /(^|[/\\])(\.|%2e){1,2}([/\\?]|$)/i.test(path)) {
    throw authorsFault('api.request was given something other than a path below base_url', 'Write it as /zones/{zone}, with params.');
  }
  const address = dict<string>();
  const template = path.replace(PATH_PARAMETER, (_, name: string) => {
    const items = [Object.hasOwn(params, name) ? params[name] : undefined].flat();
    if (items.length === 0 || items.some((item) => item === undefined || typeof item === 'object')) {
      throw authorsFault(`No value is known for {${name}} in ${path}`, 'Give it in params.');
    }
    return items.map((item, index) => {
      const key = items.length > 1 ? `${name}[${index}]` : name;
      address[key] = String(item);
      return `{${key}}`;
    }).join('/');
  });
  return new Addresses(spec).url({ method: 'GET', path: template }, address);
}

function contentOf({ body, headers = {} }: ApiRequestOptions): Pick<Outgoing, 'headers' | 'body'> {
  const own = Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), headerValue(name, value, 'value')]));
  if (body === undefined) return { headers: own };
  const [type, text] = body instanceof URLSearchParams
    ? ['application/x-www-form-urlencoded', String(body)]
    : ['application/json', writeJson(fromPlain(body))];
  return { headers: { 'content-type': type, ...own }, body: text };
}
