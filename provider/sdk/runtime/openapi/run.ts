import { apiFor, Fields } from './request';
import { Attempt, HandlerError, Reply, Request, withDetails } from '../../../handlers/handler';
import { ClientSource, InProcessHandler } from '../../../handlers/in-process/handler';
import { WarnedBlock } from '../../../handlers/in-process/reporting';
import { Api, withClient } from '../../../rest/client/session';
import { Event } from '../../../settings/settings';

export interface Surroundings {
  readonly api: Api;
  readonly source: ClientSource;
  readonly outputNames?: readonly string[];
  readonly block?: WarnedBlock;
}

/** Runs an author's function as any other method, with `api` in its context. `known` has the default values of path parameters. */
export function runFunction(
  { api, source, outputNames, block }: Surroundings, code: (context: Fields) => unknown,
  event: Event, request: Request, attempt: Attempt, known: Fields,
): Promise<Reply> {
  source.secrets.addTo(attempt.redactor);
  return withClient(api, attempt, async (client) => {
    let failure: HandlerError | undefined;
    const method = async (context: object): Promise<unknown> => {
      try {
        return await code({ ...context, api: apiFor(api.spec, client, known) });
      } catch (error) {
        if (error instanceof HandlerError && !('outputs' in error)) failure = error;
        throw error;
      }
    };
    try {
      return await new InProcessHandler({ [event]: method }, source, api.settings, outputNames, block).call(event, request, attempt);
    } catch (error) {
      // A request's own error has its advice, and says what may have happened.
      throw withDetails(failure ?? error, event === 'create' && client.mayHaveChanged ? { final: true } : {});
    }
  });
}
