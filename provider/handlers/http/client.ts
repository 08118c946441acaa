import { Incoming, Outgoing, send, Transport } from './send';
import { Json } from '../../core/json';
import { parseJson } from '../../core/json-parse';
import { messageOf } from '../../core/diagnostic';
import { decodeText } from '../../core/text';
import { pause } from '../../process/abort';
import { Backoff, backoffMs } from '../../process/backoff';
import { codeOf } from '../../process/process-error';
import { Attempt, HandlerError } from '../handler';
import { excerptOf } from '../printed';

const MAX_REDIRECTS = 5;
const MAX_REFUSALS = 6;
const BACKOFF: Backoff = { firstMs: 250, maxMs: 10_000, jitter: 0.25 };
const NEVER_SENT = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|ERR_TLS|.*CERT|UNABLE_TO_VERIFY)/;

export const MAY_EXIST = 'It may have taken effect, so it was not sent again. If the object exists, import or delete it before you apply.';

export interface Session extends Transport {
  readonly origin: string;
  /** Sent to `origin` only. */
  readonly headers: Readonly<Record<string, string>>;
  readonly timeoutSeconds: number;
}

/** The requests of one attempt: redirects, a server that asks us to wait, and the wording of failures. */
export class Client {
  /** One of the requests so far may have changed something on the server. */
  public mayHaveChanged = false;

  private readonly deadline: number;

  public constructor(private readonly session: Session, private readonly attempt: Attempt) {
    this.deadline = Date.now() + session.timeoutSeconds * 1000;
  }

  public get(url: URL): Promise<Incoming> {
    return this.request({ method: 'GET', url, headers: {} });
  }

  public async request(outgoing: Outgoing): Promise<Incoming> {
    for (let refusals = 0; ; refusals++) {
      const response = await this.following(outgoing);
      const asked = retryAfterMs(response);
      // A gateway also says 503 when it has lost the answer. A server that names a time has turned the request away.
      const isRefusal = response.status === 429 || (response.status === 503 && (outgoing.method !== 'POST' || asked !== undefined));
      if (!isRefusal || refusals === MAX_REFUSALS || Date.now() + (asked ?? 0) > this.deadline) return response;
      this.attempt.log(`The server answered ${response.status}; waiting to try again.\n`);
      await this.wait(response, refusals);
    }
  }

  /** Waits as long as the response asks, and longer with each round. */
  public async wait(response: Incoming, round: number): Promise<void> {
    const own = backoffMs(BACKOFF, round);
    await pause(Math.min(Math.max(retryAfterMs(response) ?? 0, own), this.session.timeoutSeconds * 1000 + 1), this.session.signal);
    if (this.session.signal.aborted) throw this.stopped(`Waiting for ${shown(response.url)}`, '');
  }

  /** Another origin has seen no credentials, so its 404 proves nothing. */
  public isGone({ status, url }: Incoming): boolean {
    return (status === 404 || status === 410) && url.origin === this.session.origin;
  }

  public expectSuccess(method: string, response: Incoming): Incoming {
    const { status, url } = response;
    if (status >= 200 && status < 300) return response;
    const wait = retryAfterMs(response);
    const isUnsure = method === 'POST' && status >= 500 && !(status === 503 && wait !== undefined);
    const patience = wait ? ` and asks to wait ${Math.ceil(wait / 1000)} s` : '';
    const advice = url.origin === this.session.origin ? adviceFor(status) : 'Headers are not sent to another origin. Check baseUrl.';
    throw new HandlerError(`${method} ${shown(url)} answered ${status}${patience}`, {
      fix: this.excerpt(response) + (isUnsure ? MAY_EXIST : advice),
      final: isUnsure,
    });
  }

  public json(response: Incoming): Json {
    try {
      return parseJson(decodeText(response.body));
    } catch (error) {
      throw new HandlerError(`The response from ${shown(response.url)} is not JSON: ${messageOf(error)}`, {
        fix: `${this.excerpt(response)}Check baseUrl.`,
      });
    }
  }

  public excerpt({ body, status }: Incoming): string {
    // An error can only quote what it was sent, which `hide` knows. A success may hold sensitive values that are new.
    const attempt = { ...this.attempt, sensitive: this.attempt.sensitive && status < 400 };
    return body.length === 0 ? '' : excerptOf(body.toString(), [attempt]).replace(/^It /, 'The response ');
  }

  private async following(outgoing: Outgoing): Promise<Incoming> {
    const { method } = outgoing;
    let { url } = outgoing;
    for (let hops = 0; ; hops++) {
      const response = await this.once({ ...outgoing, url });
      const next = linkIn(response, 'location');
      const statuses = method === 'GET' ? [301, 302, 303, 307, 308] : [307, 308];
      if (!next || !statuses.includes(response.status) || hops === MAX_REDIRECTS) return response;
      // A body may hold secrets too.
      if (method !== 'GET' && next.origin !== this.session.origin) return response;
      url = next;
    }
  }

  private async once(outgoing: Outgoing): Promise<Incoming> {
    const { method, url } = outgoing;
    const own = url.origin === this.session.origin ? this.session.headers : {};
    const headers = { 'accept': 'application/json', 'user-agent': 'cdktf-stateful', ...own, ...outgoing.headers };
    const mayChange = method !== 'GET' && !this.session.signal.aborted;
    try {
      const response = await send({ ...outgoing, headers }, this.session);
      if (mayChange && !wasTurnedAway(response)) this.mayHaveChanged = true;
      return response;
    } catch (error) {
      const code = codeOf(error) ?? '';
      if (mayChange && !NEVER_SENT.test(code)) this.mayHaveChanged = true;
      const isUnsure = method === 'POST' && !NEVER_SENT.test(code);
      if (this.session.signal.aborted) throw this.stopped(`${method} ${shown(url)}`, isUnsure ? ` ${MAY_EXIST}` : '');
      const advice = /CERT|VERIFY/.test(code) ? 'For a private CA, set caFile (ca_file).' : 'Check baseUrl, and the proxy variables.';
      throw new HandlerError(`${method} ${shown(url)} failed: ${messageOf(error) || code}`, {
        fix: isUnsure ? MAY_EXIST : advice,
        final: isUnsure,
      });
    }
  }

  private stopped(what: string, warning: string): HandlerError {
    const [cause, fix] = this.attempt.signal.aborted
      ? ['was cancelled', 'Run it again when you are ready.']
      : [`timed out after ${this.session.timeoutSeconds} s`, 'Raise timeoutSeconds if it needs longer.'];
    return new HandlerError(`${what} ${cause}`, { fix: fix + warning, final: warning !== '' });
  }
}

export function linkIn({ headers, url }: Incoming, header: string): URL | undefined {
  const link = headers[header];
  return typeof link === 'string' && link !== '' && URL.canParse(link, url.href) ? new URL(link, url) : undefined;
}

/** A query may hold a token. */
export function shown(url: URL): string {
  return url.origin + url.pathname;
}

function retryAfterMs({ headers: { 'retry-after': text } }: Incoming): number | undefined {
  if (!text) return undefined;
  const delay = /^[\d.]+$/.test(text) ? Number(text) * 1000 : Date.parse(text) - Date.now();
  return Number.isNaN(delay) ? undefined : Math.max(delay, 0);
}

function wasTurnedAway(response: Incoming): boolean {
  const { status } = response;
  return (status >= 400 && status < 500) || status === 307 || status === 308 || (status === 503 && retryAfterMs(response) !== undefined);
}

function adviceFor(status: number): string {
  if (status === 401 || status === 403) return 'Check the credentials in secretHeaders or bearerToken.';
  if (status < 400) return 'That redirect is not followed. Set baseUrl to where the API is now.';
  if (status === 409) return 'If the object exists already, import it.';
  return status === 429 || status >= 500 ? 'Try again later.' : 'Check the values, and baseUrl.';
}
