import { Incoming, isNotFound, Outgoing, shown, Transport } from '../client/messages';
import { RateLimit } from '../client/rate-limit';
import { send } from '../client/send';
import { HandlerError } from '../../handlers/handler';

/*
 * A *bare token* is an Authorization header without a scheme such as `Bearer`. A few APIs want that. Others, such as Gitea, ignore it,
 * and answer 404 for each private object, as they do to anyone who is not signed in. That answer would remove the objects from state.
 */

export interface Sender extends Transport {
  readonly rateLimit?: RateLimit;
  /** The attempt reads or deletes an object in state, which Terraform forgets if the API says that it is gone. */
  readonly isTracked?: boolean;
  readonly goneStatuses?: readonly number[];
}

/** The bare tokens with which a change has succeeded in this run, each with its origin. */
const accepted = new Set<string>();

/** `signed` has been answered with `response`. If that says gone, it throws unless the API can be shown to have read the token. */
export async function checkBareToken(signed: Outgoing, response: Incoming, session: Sender): Promise<void> {
  const { authorization, ...others } = signed.headers as Partial<Outgoing['headers']>;
  if (!authorization || /\s/.test(authorization.trim())) return;
  const { method, url } = signed;
  const key = `${url.origin} ${authorization}`;
  if (method !== 'GET' && response.status < 300) accepted.add(key);
  if (!session.isTracked || accepted.has(key) || !isNotFound(response, session.goneStatuses)) return;

  await session.rateLimit?.turn(session.signal);
  // Without the token, the same request can do no more than it has just done.
  const { status } = await send({ ...signed, headers: others as Outgoing['headers'] }, session);
  if (status !== response.status && (status === 401 || status === 403)) return;
  throw new HandlerError(`${method} ${shown(url)} answered ${response.status}, but the API may have ignored the token`, {
    fix: 'The Authorization header has no scheme, and the API does not refuse a request without that header. So the object may still '
      + 'exist, and it stays in state. If the API expects a word such as "Bearer" or "token" before the token, add it. '
      + 'If the object is really gone, remove it with `terraform state rm`.',
  });
}
