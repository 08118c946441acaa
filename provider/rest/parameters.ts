import { bracketed, textOf } from './client/form';
import { headerValue, Outgoing } from './client/messages';
import { HttpOperation, HttpSpec } from '../settings/rest/spec';
import { HttpParameter, isSupplied, suppliedBy } from '../settings/rest/parameters';
import { dict, isJsonObject, Json, JsonObject } from '../core/json';
import { GONE, Reply, Request } from '../handlers/handler';

/** The values of one call's required parameters. Import has only an ID, which may end with them, as in `7?tenant=acme`. */
export class Parameters {
  /** The ID without its parameters. */
  public readonly id: string | undefined;
  private readonly values: JsonObject;
  private readonly suffix: string = '';

  public constructor(private readonly spec: HttpSpec, { id, desired, outputs }: Request) {
    const [, head, query] = /^(.+)\?([^?]+=[^?]*)$/.exec(id ?? '') ?? [];
    const known = [spec.create, spec.read, spec.update, spec.delete, spec.list].flatMap((operation) => operation?.parameters ?? []);
    const inId = [...new URLSearchParams(query)].map(([name, value]) => [known.find((it) => it.name === name)?.property, value] as const);
    const named = inId.flatMap(([property, value]) => (property === undefined ? [] : [[property, value] as const]));
    const hasSuffix = inId.length > 0 && named.length === inId.length;
    this.id = hasSuffix ? head : id;
    if (hasSuffix) this.suffix = `?${query}`;
    const given = [outputs ?? {}, isJsonObject(desired) ? desired : {}].flatMap((source) => Object.entries<Json>(source));
    this.values = dict([...hasSuffix ? named : [], ...given.filter(([, value]) => value !== null)]);
  }

  /** Adds the operation's parameters to the request, except those that the connection already sends. */
  public addTo(request: Outgoing, { parameters = [] }: HttpOperation): Outgoing {
    const supplied = suppliedBy(this.spec);
    const url = new URL(request.url);
    const headers = { ...request.headers };
    for (const parameter of parameters) {
      const { in: place, name, property, value } = parameter;
      const given = property === undefined ? value : this.values[property];
      if (given === undefined || isSupplied(supplied, place, name)) continue;
      const pairs = pairsOf(parameter, given);
      if (place === 'query') {
        appendQuery(url, pairs);
      } else if (place === 'cookie') {
        headers.cookie = [headers.cookie ?? [], pairs.map(cookieOf)].flat().join('; ');
      } else {
        const texts = pairs.map(([key, text]) => (key === name ? text : `${key}=${text}`));
        headers[name.toLowerCase()] = headerValue(name, texts.join(','), 'attribute');
      }
    }
    return { ...request, url, headers };
  }

  /** Adds to the result of a read or list the attributes that exist only as request parameters, which no response contains. */
  public shownIn(reply: Reply): Reply {
    if (Array.isArray(reply)) return reply.map((item) => this.shownIn(item) as Json);
    if (reply === GONE || !isJsonObject(reply)) return reply;
    const own = (this.spec.parameter_properties ?? []).filter((name) => name in this.values);
    const id = this.suffix === '' ? [] : [['id', `${String(reply.id)}${this.suffix}`] as const];
    return dict([...Object.entries(reply), ...own.map((name) => [name, this.values[name]] as const), ...id]);
  }
}

/** The names and texts that a value is sent as, in its parameter's style. */
function pairsOf({ name, separator, style }: HttpParameter, value: Json): [string, string][] {
  if (style === 'json') return [[name, textOf(value)]];
  const entries = isJsonObject(value) ? Object.entries(value).filter(([, item]) => item !== null) : undefined;
  if (style === 'brackets') return bracketed(name, entries ? dict(entries) : value).map((field) => [field.name, field.text]);
  if (entries && style === 'spread') return entries.map(([key, item]) => [key, textOf(item)]);
  const texts = (entries?.flat() ?? (Array.isArray(value) ? value : [value])).map(textOf);
  return separator === undefined && !entries ? texts.map((text) => [name, text]) : [[name, texts.join(separator ?? ',')]];
}

/** Escapes only what a cookie cannot hold, as many servers do not unescape one. */
function cookieOf([name, text]: readonly [string, string]): string {
  return `${encodeURIComponent(name)}=${text.replace(/[^!-~]+|["%,;\\]/g, encodeURIComponent)}`;
}

/** Leaves the query that is there as it was written. */
export function appendQuery(url: URL, pairs: readonly (readonly [string, string])[]): void {
  url.search = [url.search, ...pairs.map((pair) => pair.map(encodeURIComponent).join('='))].filter(Boolean).join('&');
}
