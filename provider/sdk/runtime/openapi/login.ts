import { authorsFault, Fields } from './request';
import { runFunction, Surroundings } from './run';
import type { LoginContext, LoginFunction } from '../../openapi-functions';
import { Attempt, HandlerError } from '../../../handlers/handler';
import { untilAbort } from '../../../process/abort';
import { Login, withHeader } from '../../../rest/auth/login';
import { headerValue, Outgoing } from '../../../rest/client/messages';

type Headers = readonly (readonly [name: string, value: string])[];

/** Shorter parts of a header are words such as `Bearer`. */
const SHORTEST_PART = 8;

/** The session that an author's `login` opens. All requests of one provider block share it. */
export class SharedSession {
  private pending?: Promise<Headers>;
  private headers?: Headers;

  public constructor(private readonly login: LoginFunction, private readonly config: Fields) {}

  /** Adds the session's headers to those of `other`, which has the provider's other credentials. */
  public loginFor(surroundings: Surroundings, attempt: Attempt, other: Login | undefined): Login {
    return {
      ...other,
      sign: async (outgoing, transport): Promise<Outgoing> => {
        const pending = this.pending ??= this.open(surroundings, attempt);
        await untilAbort(pending, transport.signal);
        transport.signal.throwIfAborted();
        const headers = await pending;
        surroundings.source.secrets.addTo(attempt.redactor);
        const signed = await other?.sign(outgoing, transport) ?? outgoing;
        return headers.reduce((request, [name, value]) => withHeader(request, name, value), signed);
      },
      discard: (signed): void => {
        other?.discard?.(signed);
        // Another request may have signed in again already.
        if (this.headers?.every(([name, value]) => signed.headers[name] === value)) this.pending = this.headers = undefined;
      },
    };
  }

  private async open({ api, source }: Surroundings, attempt: Attempt): Promise<Headers> {
    let headers: Headers = [];
    const signIn = async (context: Fields): Promise<null> => {
      const { api: own, signal, log, warn, addSecret } = context as unknown as LoginContext;
      headers = headersIn(await this.login({ api: own, signal, log, warn, addSecret, config: this.config }));
      // A server may quote a token without its scheme, or one cookie of several.
      const parts = headers.flatMap(([, value]) => value.split(/[\s;,]+/)).flatMap((part) => [part, part.replace(/^[^=]+=/, '')]);
      for (const secret of [...headers.map(([, value]) => value), ...parts.filter((part) => part.length >= SHORTEST_PART)]) {
        source.secrets.add(secret, 'a header that login returned');
      }
      return null;
    };
    try {
      await runFunction({ api, source }, signIn, 'read', { desired: null }, { ...attempt, sensitive: true }, {});
      return this.headers = headers;
    } catch (error) {
      this.pending = undefined;
      // Whatever became of the login's requests, the request that waited for it was not sent.
      throw error instanceof HandlerError ? new HandlerError(`Cannot log in: ${error.message}`, { fix: error.details.fix }) : error;
    }
  }
}

function headersIn(result: unknown): Headers {
  const entries = typeof result === 'object' && result !== null ? Object.entries(result) : [];
  if (entries.length === 0 || entries.some(([, value]) => typeof value !== 'string' || value === '')) {
    throw authorsFault('login gave no headers, or one without a value', 'Return headers, such as { authorization: token }.');
  }
  return entries.map(([name, value]) => [name.toLowerCase(), headerValue(name, value as string, 'value')]);
}
