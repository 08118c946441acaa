import { aboutBaseUrl, CHECK_BASE_URL } from '../fixes';
import { checkBareToken, Sender } from '../auth/bare-token';
import { textOf } from './content';
import { Login } from '../auth/login';
import { PROXY_LOGIN_ADVICE } from './proxy-choice';
import { HTTP_BACKOFF, Incoming, isChange, isNotFound, isThrottled, linkIn, NOT_FOUND, Outgoing, retryAfterMs, shown } from './messages';
import { send, SendError } from './send';
import { serverLimitFor } from './server-limit';
import { Json } from '../../core/json';
import { parseJson } from '../../core/json-parse';
import { fix, messageOf, spelled, Text, timeLimitFix } from '../../core/diagnostic';
import { pause } from '../../process/abort';
import { backoffMs } from '../../process/backoff';
import { Attempt, HandlerError } from '../../handlers/handler';
import { excerptOf } from '../../handlers/printed';

const MAX_HOPS = 10;
const MAX_REFUSALS = 6;
/** The back-off between this many outlasts a limit for each minute, which a server need not announce. */
const MAX_THROTTLED = 13;

export interface Session extends Sender {
  readonly origin: string;
  /** Sent to `origin` only. */
  readonly headers: Readonly<Record<string, string>>;
  readonly login?: Login;
  /** The media types that the API answers with. */
  readonly accept?: string;
  readonly timeoutSeconds: number;
}

/** Sends the requests of one attempt. It follows redirects, waits when the server asks it to, and turns failures into errors. */
export class Client {
  /** One of the requests so far may have changed something on the server. */
  public mayHaveChanged = false;

  private readonly deadline: number;
  private isUncompressed = false;

  public constructor(private readonly session: Session, private readonly attempt: Attempt) {
    this.deadline = Date.now() + session.timeoutSeconds * 1000;
  }

  public get isTracked(): boolean {
    return this.session.isTracked === true;
  }

  public get goneStatuses(): readonly number[] {
    return this.session.goneStatuses ?? NOT_FOUND;
  }

  public get(url: URL): Promise<Incoming> {
    return this.request({ method: 'GET', url, headers: {} });
  }

  public async request(outgoing: Outgoing): Promise<Incoming> {
    const limit = serverLimitFor(this.session.origin);
    for (let round = 0, refusals = 0, { served } = limit; ; round++) {
      const response = await this.sendWithRedirects(outgoing);
      const [asked, wasThrottled] = [retryAfterMs(response), isThrottled(response)];
      // A gateway also answers 503 when it has lost the response, so a POST is repeated only if Retry-After shows that it was rejected.
      const isRefusal = wasThrottled || (response.status === 503 && (outgoing.method !== 'POST' || asked !== undefined));
      if (response.status === 303 && outgoing.method !== 'GET') return this.resultOf(outgoing.method, response);
      // While the server takes other requests, this one has only lost its turn to them.
      refusals = wasThrottled && limit.served > served ? 0 : refusals + 1;
      served = limit.served;
      const most = wasThrottled ? MAX_THROTTLED : MAX_REFUSALS;
      if (!isRefusal || refusals > most || Date.now() + (asked ?? 0) > this.deadline) return response;
      this.attempt.log(`The server answered ${response.status}; waiting to try again.\n`);
      await this.wait(response, round);
    }
  }

  /** The requests of `work` ask for no compression, because a server that compresses a response also alters its ETag. */
  public async uncompressed<T>(work: () => Promise<T>): Promise<T> {
    this.isUncompressed = true;
    try {
      return await work();
    } finally {
      this.isUncompressed = false;
    }
  }

  /** Waits as long as the response asks, and longer with each round. */
  public async wait(response: Incoming, round: number): Promise<void> {
    const own = backoffMs(HTTP_BACKOFF, round);
    await pause(Math.min(Math.max(retryAfterMs(response) ?? 0, own), this.session.timeoutSeconds * 1000 + 1), this.session.signal);
    if (this.session.signal.aborted) throw this.stopped(`Waiting for ${shown(response.url)}`);
  }

  /** A request without credentials may get a 404 for an object that exists, so that proves nothing. */
  public isGone(response: Incoming): boolean {
    return isNotFound(response, this.goneStatuses) && this.hadCredentials(response);
  }

  public expectSuccess(method: string, response: Incoming): Incoming {
    const { status, url } = response;
    if (status >= 200 && status < 300) return response;
    const wait = retryAfterMs(response);
    const isUnsure = method === 'POST' && (status === 302 || status === 303 || status >= 500) && !wasRejected(response);
    const waitNote = wait ? ` and asks to wait ${Math.ceil(wait / 1000)} s` : '';
    const advice = this.hadCredentials(response)
      ? adviceFor(isThrottled(response) ? 429 : status)
      : ['The request was redirected to another origin, which gets no headers or credentials.', CHECK_BASE_URL];
    throw new HandlerError(`${method} ${shown(url)} answered ${status}${waitNote}`, {
      fix: [this.excerpt(response), !isUnsure && advice],
      mayExist: isUnsure,
      final: isUnsure,
    });
  }

  public json(response: Incoming): Json {
    try {
      return parseJson(textOf(response));
    } catch (error) {
      throw new HandlerError(`The response from ${shown(response.url)} is not JSON: ${messageOf(error)}`, {
        fix: [this.excerpt(response), CHECK_BASE_URL],
      });
    }
  }

  public excerpt({ body, status }: Incoming): string {
    // An error response can only quote values that were sent, which `hide` knows. A successful response may hold new sensitive values.
    const attempt = { ...this.attempt, sensitive: this.attempt.sensitive && status < 400 };
    return body.length === 0 ? '' : excerptOf(body.toString(), [attempt]).replace(/^It /, 'The response ');
  }

  public hadCredentials({ url, isAnonymous }: Incoming): boolean {
    return url.origin === this.session.origin && !isAnonymous;
  }

  /**
   * Follows redirects as Go's net/http does, except for a write that gets 301 or 302. Go would send a GET there, and its success would be
   * mistaken for a write that never happened.
   */
  private async sendWithRedirects(outgoing: Outgoing): Promise<Incoming> {
    const { method } = outgoing;
    const statuses = method === 'GET' ? [301, 302, 303, 307, 308] : [307, 308];
    let { url } = outgoing;
    let isAnonymous = false;
    for (let hops = 0; hops < MAX_HOPS; hops++) {
      const response = { ...await this.sendOnce({ ...outgoing, url }, isAnonymous), isAnonymous };
      const next = linkIn(response, 'location');
      if (!next || !/^https?:$/.test(next.protocol) || !statuses.includes(response.status)) return response;
      // Once another origin chooses where the request goes, it has no credentials even if it comes back.
      isAnonymous ||= next.origin !== url.origin;
      // A body may hold secrets too.
      if (method !== 'GET' && isAnonymous) return response;
      url = next;
    }
    throw new HandlerError(`${method} ${shown(outgoing.url)} was redirected ${MAX_HOPS} times`, { fix: CHECK_BASE_URL });
  }

  /**
   * Fetches the result that a 303 after a write points to. If that is not a result from the API (it may be a login page), it returns the
   * 303 itself.
   */
  private async resultOf(method: string, seeOther: Incoming): Promise<Incoming> {
    const url = linkIn(seeOther, 'location');
    if (url?.origin !== this.session.origin) return seeOther;
    // Only the caller can tell whether a POST points to a new object, or to something else that has an ID.
    if (method === 'POST' && url.pathname !== seeOther.url.pathname) return seeOther;
    const result = await this.get(url).catch((error: unknown) => {
      if (error instanceof HandlerError) return seeOther;
      throw error;
    });
    const isResult = result.status < 300 && this.hadCredentials(result) && !/html/i.test(result.headers['content-type'] ?? '');
    if (!isResult) return seeOther;
    // The page does not show that the object has gone. After a 202 that names no job, the caller reads the object until it has.
    return method === 'DELETE' ? { ...seeOther, status: 202, headers: {}, body: Buffer.alloc(0) } : result;
  }

  private async sendOnce(outgoing: Outgoing, isAnonymous: boolean): Promise<Incoming> {
    const { method, url } = outgoing;
    const { session } = this;
    const isOwn = url.origin === session.origin && !isAnonymous;
    const headers = {
      'accept': session.accept ?? 'application/json',
      'user-agent': 'cdktf-stateful',
      ...isOwn && session.headers,
      ...!isAnonymous && outgoing.headers,
      ...this.isUncompressed && { 'accept-encoding': 'identity' },
    };
    const mayChange = isChange(method, session);
    try {
      const response = await (isOwn ? this.sendSigned({ ...outgoing, headers }) : this.sendAnonymously({ ...outgoing, headers }));
      if (mayChange && !wasRejected(response)) this.mayHaveChanged = true;
      return response;
    } catch (error) {
      if (!(error instanceof SendError)) throw error;
      const { mayHaveArrived } = error.progress;
      const head = error.progress.head && { ...error.progress.head, url };
      const mayHaveWorked = mayChange && mayHaveArrived && !(head && wasRejected(head));
      if (mayHaveWorked) this.mayHaveChanged = true;
      if (method !== 'GET' && head && needsNoBody(method, head)) return head;
      const isUnsure = method === 'POST' && mayHaveWorked;
      if (session.signal.aborted) throw this.stopped(`${method} ${shown(url)}`, isUnsure);
      throw new HandlerError(`${method} ${shown(url)} failed: ${error.message}`, {
        fix: !isUnsure && (error.fix ?? aboutBaseUrl((name) => `Check ${name}, and the proxy variables.`)),
        mayExist: isUnsure,
        final: isUnsure,
      });
    }
  }

  /** The response carries the URL without credentials, because the URL that was sent may hold an API key. */
  private async sendSigned(outgoing: Outgoing, isRepeat = false): Promise<Incoming> {
    const { session } = this;
    const { login, rateLimit, signal } = session;
    const signed = await login?.sign(outgoing, session).catch((error: unknown) => {
      throw signal.aborted ? this.stopped('The request for a token') : error;
    }) ?? outgoing;
    // Wait for the rate limit after getting the token. Otherwise all requests that waited for the token would start at once.
    const response = await serverLimitFor(session.origin).run(async () => {
      await rateLimit?.turn(signal);
      return send(signed, session);
    }, signal, this.deadline);
    await checkBareToken(signed, response, session);
    if (response.status !== 401 || isRepeat || !login?.discard) return { ...response, url: outgoing.url };
    login.discard(signed);
    return this.sendSigned(outgoing, true);
  }

  private sendAnonymously(outgoing: Outgoing): Promise<Incoming> {
    const { session } = this;
    return send({ ...outgoing, url: session.login?.strip?.(outgoing.url) ?? outgoing.url }, { ...session, tls: { ca: session.tls?.ca } });
  }

  private stopped(what: string, mayExist = false): HandlerError {
    const [cause, advice] = this.attempt.signal.aborted
      ? ['was cancelled', 'Run it again when you are ready.']
      : [`timed out after ${this.session.timeoutSeconds} s`, timeLimitFix((limit) => `Raise ${limit} if it needs longer.`)];
    return new HandlerError(`${what} ${cause}`, { fix: advice, mayExist, final: mayExist });
  }
}

/** Whether the headers say where the object or its job is. They may be the only record of a new object's ID. */
function needsNoBody(method: string, head: Incoming): boolean {
  if (method === 'PUT' && head.status === 201) return true;
  const links = ['location', 'operation-location', 'azure-asyncoperation'];
  return [201, 202, 303].includes(head.status) && links.some((header) => linkIn(head, header));
}

function wasRejected(response: Incoming): boolean {
  const { status } = response;
  return (status >= 400 && status < 500) || status === 307 || status === 308 || (status === 503 && retryAfterMs(response) !== undefined);
}

function adviceFor(status: number): Text {
  if (status === 401 || status === 403) {
    const options = 'auth, secretHeaders (secret_headers) or bearerToken (bearer_token)';
    return spelled([options, 'the provider block'], (place) => `Check the credentials in ${place}.`);
  }
  if (status === 407) return PROXY_LOGIN_ADVICE;
  if (status === 406) return fix('definition', 'Set Accept in headers to a JSON media type that the API offers.');
  return aboutBaseUrl((baseUrl) => {
    if (status === 303) return `The redirect does not lead to a result from the API. Check the credentials, and ${baseUrl}.`;
    if (status < 400) {
      return 'This redirect is not followed. If the object has been renamed or moved, move it back, or remove it from state and import it '
        + `under its new ID. Set ${baseUrl} to where the API is now, if the whole API has moved.`;
    }
    if (status === 409) return 'If the object exists already, import it.';
    return status === 429 || status >= 500 ? 'Try again later.' : `Check the values, and ${baseUrl}.`;
  });
}
