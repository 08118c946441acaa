export const PARAMETER_STYLES = ['brackets', 'spread', 'json'] as const;

/** A required query, header or cookie parameter of an operation. */
export interface HttpParameter {
  readonly in: 'query' | 'header' | 'cookie';
  readonly name: string;
  /** The property that gives its value. */
  readonly property?: string;
  /** Its value, where the spec allows only one. */
  readonly value?: string;
  /** What joins the items of a list. Default: a query repeats the parameter, and a header has commas. */
  readonly separator?: string;
  /** How an object is written: as `a[b]=1`, as `b=1`, or as JSON. Default: as a list of its keys and values. */
  readonly style?: typeof PARAMETER_STYLES[number];
}

/** The names of the parameters that a connection sends with every request. `open` lists where a token may add others that are not known. */
export interface Supplied {
  readonly query: readonly string[];
  readonly header: readonly string[];
  readonly cookie: readonly string[];
  readonly open: readonly HttpParameter['in'][];
}

/** The options of a connection, before they are checked. */
interface Sources {
  readonly base_url?: unknown;
  readonly query?: unknown;
  readonly headers?: unknown;
  readonly secret_headers?: unknown;
  readonly secret_query?: unknown;
  readonly secret_cookies?: unknown;
  readonly auth?: { readonly api_key?: { readonly header?: string; readonly query?: string; readonly cookie?: string } };
}

/** For a type that is read before it has a connection. */
export const UNKNOWN_CONNECTION: Supplied = { query: [], header: [], cookie: [], open: ['query', 'header'] };

export function suppliedBy(sources: Sources, open: Supplied['open'] = []): Supplied {
  const { base_url: url, query, headers, secret_headers: secrets, secret_query: secretQuery, secret_cookies: cookies, auth } = sources;
  const names = (map: unknown): string[] => (typeof map === 'object' && map !== null ? Object.keys(map) : []);
  const inUrl = new URLSearchParams(/\?(.*)/.exec(String(url))?.[1]).keys();
  return {
    query: [...inUrl, ...names(query), ...names(secretQuery), auth?.api_key?.query ?? []].flat(),
    header: [...names(headers), ...names(secrets), auth?.api_key?.header ?? []].flat().map((name) => String(name).toLowerCase()),
    cookie: [...names(cookies), auth?.api_key?.cookie ?? []].flat(),
    open,
  };
}

/** A whole Cookie header stands for every cookie. */
export function isSupplied(supplied: Supplied, place: HttpParameter['in'], name: string): boolean {
  if (place === 'cookie' && supplied.header.includes('cookie')) return true;
  return supplied[place].includes(place === 'header' ? name.toLowerCase() : name);
}
