import { bareName } from '../../settings/rest/lists';
import { JobSpec } from '../../settings/rest/spec';
import { idText, isJsonObject, Json, JsonObject } from '../../core/json';
import { selectPaths, valueAt } from '../../core/paths';

/** The state of a job. `unknown` is a status that is not recognised, and `absent` means that there is no status. Neither counts as done. */
export type Verdict = 'done' | 'failed' | 'running' | 'unknown' | 'absent';

/* Statuses and keys are compared in lower case, without punctuation. */
const DONE = /^((create|update|delete)?(succeeded|success|successful|completed?|done|finished)|ok|ready|created|updated|deleted)$/;
const FAILED = /fail|error|cancel|abort|^fault|reject|denied|expired|timed?out|roll(ed)?back|unsuccessful/;
const NO_FAILURE = /\b(without|(with )?(no|zero|0)) (any )?(error|failure|fault)s?\b|\berror free\b/g;
const WAITING = /^(new|accepted|submitted|pending|(en)?queued|scheduled|waiting|(not)?started|starting|retry(ing)?)$/;
const WORKING = /inprogress$|^(running|working|processing|provisioning|(creat|updat|delet)ing)$/;
const STATUS_KEY = /^(job|task|operation|request|provisioning)?(status|state)$/;
const OUTCOME_KEY = /^(result|outcome|conclusion)$/;
const ENVELOPE_KEY = /^(data|result|attributes|properties|job|task|operation|action|progressevent|status|state)$/;
const MAX_ENVELOPES = 3;

/** The name of an operation that reports `done`, and leaves that out while it is false. */
export const OPERATION_NAME = /^([\w.~-]+\/)*operations\/[\w.~:/-]+$/;

/** The first value at a path that an option gives. */
export function valueNamed(body: JsonObject, path: string): Json | undefined {
  return selectPaths(body, path).map((found) => valueAt<Json>(body, found))[0] ?? undefined;
}

/** The body and the envelopes within it, from the outside in. */
export function layersOf(body: JsonObject, depth = 0): JsonObject[] {
  const entries = depth === MAX_ENVELOPES ? [] : Object.entries(body);
  const inner = entries.filter(([key]) => entries.length === 1 || ENVELOPE_KEY.test(bareName(key))).map(([, value]) => value);
  return [body, ...inner.filter(isJsonObject).flatMap((layer) => layersOf(layer, depth + 1))];
}

/** What a description of a job says about it. */
export function verdictOn(body: JsonObject, job: JobSpec = {}): Verdict {
  if (job.status !== undefined) return verdictOnStatus(valueNamed(body, job.status), job);
  // The `result` of a job that has a status of its own is the object, whose status is another matter.
  const { result, ...rest } = body;
  const isEnvelope = typeof body.success === 'boolean' || !/^(done|failed|running)$/.test(verdictOnLayer(body, job))
    || /^(ok|success)$/i.test(idText(body.status) ?? '');
  const verdicts = layersOf(isEnvelope || !isJsonObject(result) ? body : rest).map((layer) => verdictOnLayer(layer, job));
  // An envelope's "success" is about the request, so every layer must agree that the job is done.
  return (['failed', 'running', 'unknown', 'done'] as const).find((verdict) => verdicts.includes(verdict)) ?? 'absent';
}

/** Reads an object's `provisioningState`. Its `status` is not used, because that may be "running" permanently. */
export function provisioningVerdict(object: JsonObject): Verdict {
  const states = [object, object.properties].filter(isJsonObject).map((layer) => layer.provisioningState);
  return verdictOnStatus(states.find((state) => state !== undefined), {});
}

/** What a deleted object says about the delete. It may stay readable, as `cancelled` or `archived`, so other statuses mean nothing. */
export function deletionVerdict({ status, state, metadata }: JsonObject): Verdict {
  // Such an object stays until the server has cleaned up after it.
  if (isJsonObject(metadata) && idText(metadata.deletionTimestamp) !== undefined) return 'running';
  const word = statusWord(idText(status ?? state) ?? '');
  if (!/delet|destroy|terminat|remov/.test(word)) return 'absent';
  if (FAILED.test(word)) return 'failed';
  return /ing|progress/.test(word) ? 'running' : 'absent';
}

export function verdictOnStatus(status: Json | undefined, { done, failed }: JobSpec): Verdict {
  const text = typeof status === 'boolean' ? String(status) : idText(status);
  if (text === undefined) return 'absent';
  const isAmong = (statuses: readonly string[] = []): boolean => statuses.some((other) => other.toLowerCase() === text.toLowerCase());
  if (isAmong(failed)) return 'failed';
  if (isAmong(done)) return 'done';
  const word = statusWord(text);
  if (!failed && FAILED.test(word)) return 'failed';
  if (done || WAITING.test(word) || WORKING.test(word)) return 'running';
  return DONE.test(word) ? 'done' : 'unknown';
}

/** A status without the words that only look like a failure. A failover is a change like any other. */
function statusWord(text: string): string {
  const words = text.replace(/([a-z])([A-Z])/g, '$1 $2').toLowerCase().replace(/[^a-z\d]+/g, ' ');
  return bareName(words.replace(NO_FAILURE, '').replace(/\bfail ?(over|back)\b/, 'update').replace(/^failing (over|back)$/, 'updating'));
}

function verdictOnLayer(layer: JsonObject, job: JobSpec): Verdict {
  const texts = (key: RegExp): Json[] =>
    Object.entries(layer).filter(([name, value]) => key.test(bareName(name)) && typeof value === 'string').map(([, value]) => value);
  const verdicts = texts(STATUS_KEY).map((status) => verdictOnStatus(status, job));
  if (typeof layer.done === 'boolean') verdicts.push(layer.done ? 'done' : 'running');
  else if (verdicts.length === 0 && typeof layer.name === 'string' && OPERATION_NAME.test(layer.name)) return 'running';
  const verdict = (['failed', 'running', 'done', 'unknown'] as const).find((one) => verdicts.includes(one)) ?? 'absent';
  // A job that is still running may list the errors of tries so far.
  if (verdict !== 'done' && verdict !== 'absent') return verdict;
  const hasFailed = [layer.error, layer.errors].some(isFilled) || layer.success === false || layer.ok === false
    || texts(OUTCOME_KEY).some((text) => !/[\s/]/.test(String(text)) && verdictOnStatus(text, {}) === 'failed');
  return hasFailed ? 'failed' : verdict;
}

function isFilled(value: Json | undefined): boolean {
  if (Array.isArray(value) || isJsonObject(value)) return Object.values(value).some(isFilled);
  return !['', '0', 'false'].includes(String(value ?? '').trim());
}
