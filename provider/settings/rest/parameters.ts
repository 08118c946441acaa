/** A required query or header parameter of an operation. */
export interface HttpParameter {
  readonly in: 'query' | 'header';
  readonly name: string;
  /** The property that gives its value. */
  readonly property?: string;
  /** Its value, where the spec allows only one. */
  readonly value?: string;
  /** What joins the items of a list. Default: a query repeats the parameter, and a header has commas. */
  readonly separator?: string;
}

/** The names of the parameters that a connection sends with every request. `open` lists where a token may add others that are not known. */
export interface Supplied {
  readonly query: readonly string[];
  readonly header: readonly string[];
  readonly open: readonly HttpParameter['in'][];
}

/** The options of a connection, before they are checked. */
interface Sources {
  readonly base_url?: unknown;
  readonly query?: unknown;
  readonly headers?: unknown;
  readonly secret_headers?: unknown;
  readonly auth?: { readonly api_key?: { readonly header?: string; readonly query?: string } };
}

/** For a type that is read before it has a connection. */
export const UNKNOWN_CONNECTION: Supplied = { query: [], header: [], open: ['query', 'header'] };

export function suppliedBy(sources: Sources, open: Supplied['open'] = []): Supplied {
  const { base_url: url, query, headers, secret_headers: secrets, auth } = sources;
  const names = (map: unknown): string[] => (typeof map === 'object' && map !== null ? Object.keys(map) : []);
  return {
    query: [...new URLSearchParams(/\?(.*)/.exec(String(url))?.[1]).keys(), ...names(query), auth?.api_key?.query ?? []].flat(),
    header: [...names(headers), ...names(secrets), auth?.api_key?.header ?? []].flat().map((name) => String(name).toLowerCase()),
    open,
  };
}
