import { snakeCase } from './names';

export interface KeyPlace {
  readonly place: 'header' | 'query' | 'cookie';
  readonly name: string;
}

/** Names a *slot*: the part of a request that holds one credential. */
export function slotOf({ place, name }: KeyPlace): string {
  return `${place} ${place === 'header' ? name.toLowerCase() : name}`;
}

export const AUTHORIZATION = 'header authorization';

/** The option that sends a key in each place. */
export const SECRET_OPTIONS = { header: 'secret_headers', query: 'secret_query', cookie: 'secret_cookies' } as const;

/** The name of a key without its prefix, for an argument or a variable. */
export function shortNameOf({ name }: KeyPlace): string {
  return snakeCase(name.replace(/^x-/i, '')).replace(/^_/, '');
}

/** The ways to log in that a spec offers. */
export interface Security {
  /** Whether it has any security scheme. */
  readonly isDeclared: boolean;
  readonly bearer: boolean;
  readonly basic: boolean;
  readonly mutualTls: boolean;
  /** The API keys, with the main one first. */
  readonly keys: readonly KeyPlace[];
  /** For each `security` in the spec, its alternatives. Each lists the slots that must all be filled. */
  readonly requirements: readonly (readonly (readonly string[])[])[];
  /** That of OAuth2 client credentials. It may be relative to the base URL. */
  readonly tokenUrl?: string;
}
