import { Client, linkIn, shown } from './client';
import { Incoming } from './send';
import { isJsonObject, JsonObject, record } from '../../core/json';
import { HandlerError } from '../handler';

/* What follows a 202: the server has taken the request, and works on it. */

const PENDING =
  /^(accepted|pending|queued|scheduled|waiting|(not)?started|running|inprogress|processing|provisioning|(creat|updat|delet)ing)$/;
const FAILED = /^(failed|failure|error|errored|cancell?ed|aborted|faulted|rejected|denied|expired|timeout|timedout)$/;

/** The URL that the server says to poll: a job's, or the object's own. */
export function monitorOf(response: Incoming): URL | undefined {
  return ['operation-location', 'azure-asyncoperation', 'location'].map((header) => linkIn(response, header)).find(Boolean);
}

export async function poll(client: Client, url: URL, accepted: Incoming, isOver: (response: Incoming) => boolean): Promise<Incoming> {
  for (let round = 0, response = accepted; ; round++) {
    await client.wait(response, round);
    response = await client.get(url);
    if (isOver(response)) return response;
  }
}

/** Whether a job's status says that it has succeeded. Throws if it has failed. */
export function hasFinished(client: Client, response: Incoming): boolean {
  client.expectSuccess('GET', response);
  const { status, state, done, error = null } = objectIn(client, response);
  const word = String([status, state].find((value) => typeof value === 'string') ?? '').toLowerCase().replace(/[^a-z]/g, '');
  if (FAILED.test(word) || (done === true && error !== null)) {
    throw new HandlerError(`The job at ${shown(response.url)} has failed`, {
      fix: `${client.excerpt(response)}Fix the cause, then apply again.`,
    });
  }
  return response.status !== 202 && done !== false && !PENDING.test(word);
}

/** The body as a JSON object, for a response whose body is optional. */
export function objectIn(client: Client, response: Incoming): JsonObject {
  try {
    const value = client.json(response);
    return isJsonObject(value) ? value : record();
  } catch {
    return record();
  }
}
