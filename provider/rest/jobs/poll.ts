import { Client } from '../client/client';
import { Incoming } from '../client/messages';
import { HandlerError } from '../../handlers/handler';

const MAX_FAILURES = 8;

/** A GET that is sent again after a lost connection or a server's error, since it is safe to repeat. `last` is the response before it. */
export async function getWithRetries(client: Client, last: Incoming, get: () => Promise<Incoming>): Promise<Incoming> {
  for (let failures = 0; ; failures++) {
    let response = last;
    try {
      response = await get();
      if (failures === MAX_FAILURES || client.isGone(response) || (response.status < 500 && response.status !== 408)) return response;
    } catch (error) {
      if (failures === MAX_FAILURES || !(error instanceof HandlerError) || error.details.final) throw error;
    }
    await client.wait(response, failures);
  }
}

/** Waits and asks, until an answer ends it or the time is up. */
export async function poll(
  client: Client,
  first: Incoming,
  get: () => Promise<Incoming>,
  isOver: (response: Incoming, round: number) => boolean | Promise<boolean>,
): Promise<Incoming> {
  for (let round = 0, response = first; ; round++) {
    await client.wait(response, round);
    response = await getWithRetries(client, response, get);
    if (await isOver(response, round)) return response;
  }
}
