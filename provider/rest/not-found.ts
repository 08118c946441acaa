import { Client } from './client/client';
import { hasNonJsonBody } from './client/responses';
import { Incoming, isNotFound, shown } from './client/messages';
import { HttpSpec } from '../settings/rest/spec';
import { fix, spelled } from '../core/diagnostic';
import { HandlerError } from '../handlers/handler';

/* A proxy, a gateway or a wrong baseUrl also answers 404. Believing it would take an object that exists out of state. */

const KEPT = [
  'The object may still exist, so nothing was removed from state.',
  spelled(['baseUrl (base_url)', 'base_url'], (name) => `Check ${name}, and any proxy or gateway.`),
  fix('definition', 'If this is how the API itself answers for a missing object, set goneText (gone_text) to a part of that answer.'),
];

/** Throws unless an answer that says gone has the form of the API's own: it has `gone_text`, or without that option it is JSON or empty. */
export function expectOwnNotFound({ gone_text: text }: HttpSpec, client: Client, response: Incoming): void {
  if (text === undefined ? !hasNonJsonBody(client, response) : response.body.includes(text)) return;
  const form = text === undefined ? 'with a body that is not JSON' : 'without the text in goneText';
  throw new HandlerError(`${shown(response.url)} answered ${response.status} ${form}, so the answer may not come from the API`, {
    fix: [client.excerpt(response), KEPT],
  });
}

/** Throws if the collection is missing too. `list` is the answer for a list that has no parent, and so cannot have been deleted. */
export function expectCollection(client: Client, response: Incoming, list: Incoming): void {
  if (!client.isGone(list)) return;
  throw new HandlerError(`${shown(response.url)} answered ${response.status}, but so does the whole list at ${shown(list.url)}`, {
    fix: [client.excerpt(response), KEPT, fix('definition', 'If the API has no such list, set listOperation (list_operation) to "none".')],
  });
}

/** A status such as 400 also answers a request that is wrong, and only `gone_text` tells the two apart. */
export function isAmbiguous({ gone_text: text }: HttpSpec, response: Incoming): boolean {
  return text === undefined && !isNotFound(response);
}

/** For an answer that says gone, and that no other request can confirm. */
export function expectClearlyGone(spec: HttpSpec, client: Client, response: Incoming): void {
  if (!isAmbiguous(spec, response)) return;
  throw new HandlerError(`${shown(response.url)} answered ${response.status}, which may have another cause than a missing object`, {
    fix: [client.excerpt(response), KEPT],
  });
}

/** `listed` is the result of looking for the object in its list. */
export function expectUnlisted(client: Client, response: Incoming, listed: Incoming): void {
  if (client.isGone(listed)) return;
  throw new HandlerError(`${shown(response.url)} answered ${response.status}, but the object is in the list at ${shown(listed.url)}`, {
    fix: [client.excerpt(response), 'Nothing was removed from state. Fix the cause that the response names.'],
  });
}
