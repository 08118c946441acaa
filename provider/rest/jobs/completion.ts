import { aboutBaseUrl } from '../fixes';
import { Addresses } from '../addresses';
import { Client } from '../client/client';
import { Job } from './link';
import { deletionVerdict, provisioningVerdict, Verdict, verdictOn, verdictOnStatus } from './status';
import { getWithRetries, poll } from './poll';
import { isEmpty, hasNonJsonBody, objectIn, unwrapped } from '../client/responses';
import { Incoming, isNotFound, shown } from '../client/messages';
import { HttpSpec } from '../../settings/rest/spec';
import { dict, Json, JsonObject } from '../../core/json';
import { fix, paragraphs, Text } from '../../core/diagnostic';
import { HandlerError, withDetails } from '../../handlers/handler';

/** A change whose request has succeeded, and which may not have finished. */
export interface Change {
  readonly event: 'create' | 'update' | 'delete';
  readonly response: Incoming;
  readonly job?: Job;
  /** The response to a delete holds the object itself. */
  readonly isObject?: boolean;
  /** The request that reads the object, if the API has one and the ID is known by now. */
  reader(): (() => Promise<Incoming>) | undefined;
  /** Whether the answer to that read shows the change. `mustSee` refuses an object in which the change is not visible. */
  isShownBy(found: Incoming, mustSee: boolean): boolean;
  /** Gets each answer from the job's URL, before it is judged. */
  onProgress?(response: Incoming, body: JsonObject, verdict: Verdict): void;
}

/** The server has said that the change failed. */
export class JobFailure extends HandlerError {
  /** The cause is an object that was there before. */
  public readonly isConflict: boolean;

  public constructor(client: Client, response: Incoming) {
    super(`The job at ${shown(response.url)} has failed`, { fix: `${client.excerpt(response)}Fix the cause, then apply again.` });
    this.isConflict = /already[ _-]?exist/i.test(response.body.toString());
  }
}

/** How many times to poll when nothing shows that the server is still working. */
const MAX_UNCONFIRMED_POLLS = 3;
/** How many times to poll a job whose status is not understood, once a read shows its change. */
const MAX_UNKNOWN_POLLS = 5;
const SET_JOB = fix('definition', 'Set the option job, which gives the URL of the job, the field that holds its status, and the statuses '
  + 'that mean done and failed.');

/** Waits until there is evidence that a change has finished, and throws if there is none. */
export class Completion {
  public constructor(
    private readonly spec: HttpSpec,
    private readonly client: Client,
    private readonly addresses: Addresses,
  ) {}

  public async of(change: Change): Promise<void> {
    const { client, spec } = this;
    const { event, response, job } = change;
    if (job) {
      const isConfirmed = await this.follow(change, job);
      if (!isConfirmed && event === 'delete' && change.reader()) await this.confirm(change, true);
      return;
    }
    const body = objectIn(client, response);
    const isAccepted = response.status === 202;
    const verdict = this.verdictOnAnswer(change, body);
    if (event !== 'delete' && verdict === 'failed') throw new JobFailure(client, response);
    const isUnclear = response.status === 200 && hasNonJsonBody(client, response)
      && verdictOnStatus(response.body.toString(), {}) !== 'done';
    const isRefused = [body.ok, body.success].includes(false);
    if (!isAccepted && !isUnclear && !(event === 'update' && isRefused) && (verdict === 'done' || verdict === 'absent')) return;

    if (change.reader()) return this.confirm(change, (isAccepted && verdict !== 'failed') || verdict === 'running');
    // A create that has named no ID fails for that reason.
    if (spec.read && !isUnclear) return;
    if (isUnclear || verdict === 'failed' || (event === 'update' && isRefused)) throw this.unconfirmed(response);
    const mayBeRunning = verdict === 'running' || (isAccepted && verdict !== 'done');
    if (mayBeRunning && !spec.job?.done?.includes(String(response.status))) {
      const accept = `If the API has no job to ask, and its answer is enough, set job to { done: ["${response.status}"] }.`;
      throw this.unconfirmed(response, fix('definition', accept));
    }
  }

  /** After a create or update, `status` is usually the object's own. After a delete, a read can settle what it means. */
  private verdictOnAnswer({ event, response, isObject }: Change, body: JsonObject): Verdict {
    const { spec } = this;
    if (isObject) return deletionVerdict(unwrapped(spec, body));
    const isAboutWork = event === 'delete' || (event === 'create' && response.status === 202);
    return isAboutWork ? verdictOn(body, spec.job) : provisioningVerdict(unwrapped(spec, body));
  }

  /** Polls the job until it is over. Returns whether a read has shown the change meanwhile. */
  private async follow(change: Change, job: Job): Promise<boolean> {
    const { client, spec } = this;
    if (job.source === 'body') {
      const verdict = verdictOn(objectIn(client, change.response), spec.job);
      if (verdict === 'failed') throw new JobFailure(client, change.response);
      if (verdict === 'done') return false;
    }
    let isConfirmed = false;
    let doubts = 0;
    let unrecognised: Incoming | undefined;
    const isOver = async (response: Incoming): Promise<boolean> => {
      unrecognised = undefined;
      const verdict = this.judge(change, job, response);
      if (verdict === 'failed') throw new JobFailure(client, response);
      if (verdict === 'done' || verdict === 'running') return verdict === 'done';
      const read = change.reader();
      if (!read && verdict === 'absent' && ++doubts > MAX_UNCONFIRMED_POLLS) throw this.unconfirmed(response);
      // If the `job` option lists the statuses that mean done, only those can confirm a create or update.
      const mayConfirm = change.event === 'delete' || !spec.job?.done || response.status >= 400;
      isConfirmed = read !== undefined && mayConfirm && change.isShownBy(await getWithRetries(client, response, read), true);
      // The object may be visible while its job is still running, or has failed.
      if (isConfirmed && verdict === 'unknown' && change.event !== 'delete') {
        isConfirmed = false;
        if (++doubts > MAX_UNKNOWN_POLLS) {
          throw new HandlerError(`The status of the job at ${shown(response.url)} is not understood, so it may not have finished`, {
            fix: [client.excerpt(response), SET_JOB],
          });
        }
      }
      unrecognised = response;
      return isConfirmed;
    };
    await poll(client, change.response, () => client.get(job.url), isOver).catch((error: unknown) => {
      if (!unrecognised || !(error instanceof HandlerError)) throw error;
      const advice = ['The job\'s answer is not understood.', client.excerpt(unrecognised), SET_JOB];
      throw withDetails(error, { fix: paragraphs(error.details.fix, advice) });
    });
    return isConfirmed;
  }

  private judge(change: Change, job: Job, response: Incoming): Verdict {
    const { client } = this;
    const isSuccess = response.status < 300;
    const body = isSuccess ? objectIn(client, response) : dict<Json>();
    const verdict = isSuccess ? this.verdictOnProgress(change, job, response, body) : 'absent';
    change.onProgress?.(response, body, verdict);
    // A job may be forgotten when it ends, or not be visible yet.
    if (!isNotFound(response)) client.expectSuccess('GET', response);
    return verdict;
  }

  private verdictOnProgress({ event }: Change, job: Job, response: Incoming, body: JsonObject): Verdict {
    const { client, spec } = this;
    // A finished job may redirect to the object.
    if (response.url.href !== job.url.href && this.addresses.idAt(response.url) !== undefined) {
      if (event === 'delete' || hasNonJsonBody(client, response)) return 'absent';
      const own = response.status === 202 ? 'running' : provisioningVerdict(unwrapped(spec, body));
      return own === 'running' || own === 'failed' ? own : 'done';
    }
    const said = verdictOn(body, spec.job);
    if (response.status === 202) return said === 'failed' ? said : 'running';
    // A job at a `Location` URL is done when it stops answering 202 and has no body.
    return job.source === 'location' && isEmpty(response) ? 'done' : said;
  }

  /**
   * Reads the object until it shows the change. If the server is still working, this continues until the time limit. Otherwise it gives up
   * after a few tries.
   */
  private async confirm(change: Change, isAtWork: boolean): Promise<void> {
    const { client } = this;
    const { event, response } = change;
    await poll(client, response, change.reader() as () => Promise<Incoming>, (found, round) => {
      if (change.isShownBy(found, !isAtWork)) return true;
      if (isAtWork || round < MAX_UNCONFIRMED_POLLS) return false;
      const advice = aboutBaseUrl((name) => `Check the credentials and ${name}, and fix any cause that the response names.`);
      throw new HandlerError(`${shown(response.url)} answered ${response.status}, but a read does not show the ${event}`, {
        fix: [client.excerpt(response), advice],
      });
    });
  }

  private unconfirmed(response: Incoming, more?: Text): HandlerError {
    return new HandlerError(`${shown(response.url)} answered ${response.status}, which does not show that the change has finished`, {
      fix: [this.client.excerpt(response), 'No read can confirm it. Check the object, then apply again.', SET_JOB, more],
    });
  }
}
