import { headerValue, Outgoing } from './client/messages';
import { HttpOperation, HttpSpec } from '../settings/rest/spec';
import { suppliedBy } from '../settings/rest/parameters';
import { dict, isJsonObject, Json, JsonObject } from '../core/json';
import { GONE, Reply, Request } from '../handlers/handler';

/** The values of one call's query and header parameters. Import has only an ID, which may end with them, as in `7?tenant=acme`. */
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

  /** Adds the operation's query and header parameters to the request, except those that the connection already sends. */
  public addTo(request: Outgoing, { parameters = [] }: HttpOperation): Outgoing {
    const supplied = suppliedBy(this.spec);
    const url = new URL(request.url);
    const headers = { ...request.headers };
    for (const { in: place, name, property, value, separator } of parameters) {
      const given = property === undefined ? value : this.values[property];
      if (given === undefined || supplied[place].includes(place === 'header' ? name.toLowerCase() : name)) continue;
      const texts = (Array.isArray(given) ? given : [given]).map(String);
      if (place === 'header') headers[name.toLowerCase()] = headerValue(name, texts.join(separator ?? ','), 'attribute');
      else appendQuery(url, (separator === undefined ? texts : [texts.join(separator)]).map((text) => [name, text]));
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

/** Leaves the query that is there as it was written. */
export function appendQuery(url: URL, pairs: readonly (readonly [string, string])[]): void {
  url.search = [url.search, ...pairs.map((pair) => pair.map(encodeURIComponent).join('='))].filter(Boolean).join('&');
}
