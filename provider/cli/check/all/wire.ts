import { Json } from '../../../core/json';
import { parseJson } from '../../../core/json-parse';
import { orElse } from '../../../core/or-else';
import { setTap } from '../../../rest/tap';
import { HttpOperation, PATH_PARAMETER } from '../../../settings/rest/spec';

export interface Exchange {
  readonly method: string;
  readonly url: URL;
  /** It is 0 if no response came. */
  readonly status: number;
  readonly text: string;
  readonly body?: Json;
}

/** Records the requests of this process, and refuses those to any server but the ones that the user has named. */
export class Wire {
  private seen: Exchange[] = [];

  public constructor(urls: readonly string[]) {
    const origins = urls.map((url) => new URL(url).origin);
    setTap(async ({ method, url }, send) => {
      if (!origins.includes(url.origin)) throw new Error('check --all sends nothing to a server that it was not given');
      const place = this.seen.push({ method, url, status: 0, text: '' }) - 1;
      const response = await send();
      const text = response.body.toString();
      this.seen[place] = { method, url, status: response.status, text, body: orElse(undefined, () => parseJson(text)) };
      return response;
    });
  }

  /** The exchanges since the last call. */
  public take(): Exchange[] {
    return this.seen.splice(0);
  }
}

/** The last exchange that is this operation's. */
export function exchangeOf(exchanges: readonly Exchange[], operation: HttpOperation | undefined): Exchange | undefined {
  const parts = operation?.path.split('?')[0].replace(/\/$/, '').split(PATH_PARAMETER) ?? [];
  const pattern = new RegExp(`${parts.map((part, at) => (at % 2 === 0 ? part.replace(/[^\w/]/g, '\\$&') : '.+')).join('')}/?$`);
  return exchanges.filter(({ method, url }) => method === operation?.method && pattern.test(url.pathname)).at(-1);
}

export function isSuccess(exchange: Exchange | undefined): boolean {
  return exchange !== undefined && exchange.status >= 200 && exchange.status < 300;
}

/** Whether the server has refused what the request says, and not who has sent it or when. */
export function isRefusal(exchange: Exchange | undefined): boolean {
  return exchange !== undefined && exchange.status >= 400 && exchange.status < 500 && ![401, 403, 407, 408, 429].includes(exchange.status);
}
