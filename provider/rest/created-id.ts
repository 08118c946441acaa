import { Addresses } from './addresses';
import { idIn } from './id-in';
import { Job } from './jobs/link';
import { layersOf, valueNamed } from './jobs/status';
import { headerUrl, unwrapped } from './client/responses';
import { Incoming } from './client/messages';
import { bareName } from '../settings/rest/lists';
import { HttpSpec } from '../settings/rest/spec';
import { idText, isJsonObject, JsonObject } from '../core/json';

const LINK_KEY = /^(id|name|self|href|target|resource|result)$|^(self|target|resource|result|object)?(url|uri|link|location|href)$/;
const NO_ID = /^(ok|success(ful)?|created|accepted|done|true|false|null)\W?$/i;
const ID_KEY = /^(resourceid|identifier)$/;

/** Collects what the responses to a create say about the new object's ID. A job has IDs of its own, which must not be taken for it. */
export class CreatedId {
  /** An ID that a response gave for the object. */
  private stated?: string;
  /** An `id` in a response that also names a job. Nothing shows that it is the job's ID, so it is probably the object's. */
  private likely?: string;

  /** `chosen` is the ID among the user's values. It is certain if it was in the request's path. */
  public constructor(
    private readonly spec: HttpSpec,
    private readonly addresses: Addresses,
    private readonly chosen: string | undefined,
    isCertain: boolean,
  ) {
    if (isCertain) this.stated = chosen;
  }

  public get value(): string | undefined {
    return this.stated ?? this.likely ?? (this.chosen && this.addresses.ownId(this.chosen));
  }

  /** An ID that no later response can change. */
  public get certain(): string | undefined {
    return this.stated;
  }

  /** The user's ID may only look like the end of a path, as the branch `branches/old` does. `isFound` asks the server for it. */
  public async settleChosen(isFound: (id: string) => Promise<boolean>): Promise<void> {
    const { chosen, stated, addresses } = this;
    if (stated === undefined && chosen !== undefined && addresses.ownId(chosen) !== chosen && await isFound(chosen)) this.stated = chosen;
  }

  /** Takes the response to the create itself. */
  public seeAnswer(response: Incoming, body: JsonObject, job?: Job): void {
    const own = job?.source === 'body' ? undefined : this.idIn(unwrapped(this.spec, body));
    if (!job || response.status === 201) this.stated ??= own;
    this.stated ??= this.addresses.idAt(headerUrl(response, 'location'));
    if (!job && response.status !== 202 && this.spec.bare_id && this.chosen === undefined) this.stated ??= this.bareIn(response);
    if (job || response.status === 202) this.stated ??= this.namedIn(body, response.url, false);
    if (job) this.likely = this.unlessOfJob(own, job);
  }

  /** Takes an answer from the job's URL. `mayBeObject` says that it has no status, or that the job is done. */
  public seeProgress(response: Incoming, body: JsonObject, job: Job, mayBeObject: boolean): void {
    this.stated ??= this.addresses.idAt(response.url) ?? this.addresses.idAt(headerUrl(response, 'location'))
      ?? this.namedIn(body, response.url, true);
    if (!mayBeObject || job.source === 'body' || this.chosen !== undefined) return;
    this.likely ??= this.unlessOfJob(this.idIn(unwrapped(this.spec, body)), job);
  }

  private namedIn(body: JsonObject, base: URL, hasResult: boolean): string | undefined {
    const path = this.spec.job?.resource_id;
    if (path !== undefined) {
      const id = idText(valueNamed(body, path));
      return id && (this.linked(id, base) ?? id);
    }
    const layers = layersOf(body);
    // Beside `success`, a `result` is an envelope around the job.
    const isJob = (result: JsonObject): boolean => typeof body.success === 'boolean' && result === body.result;
    const results = layers.flatMap((layer) => [hasResult ? layer.result : null, layer.response, layer.resource])
      .filter(isJsonObject).filter((result) => !isJob(result));
    const texts = (objects: JsonObject[], key: RegExp): string[] => objects.flatMap((object) => Object.entries(object))
      .flatMap(([name, value]) => (key.test(bareName(name)) ? idText(value) ?? [] : []));
    return [
      ...texts([...layers, ...results, ...[body.metadata].filter(isJsonObject)], LINK_KEY).map((text) => this.linked(text, base)),
      ...results.map((result) => this.idIn(result)),
      ...texts(layers, ID_KEY).map((text) => this.linked(text, base) ?? text),
    ].find(Boolean);
  }

  /** Reads an ID that is the whole body, as a JSON string or number or as plain text. A sentence, or a word such as "ok", is not an ID. */
  private bareIn({ body, url }: Incoming): string | undefined {
    const text = /^("?)([^\s"\\<>{}[\]]+)\1$/.exec(body.toString().trim())?.[2];
    return text === undefined || NO_ID.test(text) ? undefined : this.linked(text, url) ?? text;
  }

  private linked(text: string, { origin }: URL): string | undefined {
    return text.includes('/') && URL.canParse(text, origin) ? this.addresses.idAt(new URL(text, origin)) : undefined;
  }

  /** An ID that appears in the job's URL belongs to the job, unless that URL is nested under the object's URL. */
  private unlessOfJob(id: string | undefined, { url }: Job): string | undefined {
    if (id === undefined) return undefined;
    const segments = url.pathname.split('/');
    const place = segments.findIndex((segment) => segment === id || segment === encodeURIComponent(id));
    if (place >= 0) return this.linked(segments.slice(0, place + 1).join('/'), url);
    return [...url.searchParams.values()].includes(id) || id.endsWith(`/${segments.at(-1)}`) ? undefined : id;
  }

  private idIn(body: JsonObject): string | undefined {
    const id = idIn(this.spec, body);
    return id && this.addresses.ownId(id);
  }
}
