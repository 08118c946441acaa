import { hasFinished, monitorOf, objectIn, poll } from './accepted';
import { Address, Addresses } from './addresses';
import { bodyFor } from './body';
import { Client, linkIn, MAY_EXIST, shown } from './client';
import { Incoming } from './send';
import { HttpOperation, HttpSpec, parametersIn } from '../../core/http';
import { idText, isJsonObject, Json, JsonObject, record } from '../../core/json';
import { GONE, HandlerError } from '../handler';

/** The four events as requests. Values are named as the API names them; results as the type does. */
export class Collection {
  private readonly addresses: Addresses;

  public constructor(private readonly spec: HttpSpec, private readonly client: Client) {
    this.addresses = new Addresses(spec);
  }

  public async create(values: JsonObject): Promise<JsonObject> {
    const { spec: { create, read, update }, client, addresses } = this;
    const wanted = addresses.of(undefined, values);
    const isNamed = parametersIn(create.path).includes('id');
    if (isNamed && read && await this.read(read, wanted) !== GONE) {
      throw new HandlerError(`${shown(addresses.url(read, wanted))} exists already`, { fix: 'Import it, or choose another name.' });
    }
    const response = await this.send(create, { ...addresses.parametersIn(values), ...wanted }, values);
    const location = linkIn(response, 'location');
    if (response.status !== 303 || !addresses.idAt(location)) client.expectSuccess(create.method, response);

    const job = this.jobOf(response);
    let body: JsonObject = job ? record() : this.bodyOf(response);
    let id = isNamed ? wanted.id : this.idIn(body) ?? addresses.idAt(location) ?? (job ? this.idBeside(job, response) : wanted.id);
    try {
      if (job) {
        const end = await poll(client, job, response, (status) => hasFinished(client, status));
        id ??= this.idAfter(job, end) ?? wanted.id;
      }
      if (id === undefined) {
        throw new HandlerError(`The response to ${create.method} ${shown(response.url)} names no ID, in its body or in Location`, {
          fix: `${client.excerpt(response)}Set idProperty or responseKey.`,
        });
      }
      if (response.status === 202 && !job) await this.untilReady({ ...wanted, id }, response);
      if (update?.fields?.some((name) => name in values && !create.fields?.includes(name) && !(name in wanted) && values[name] !== id)) {
        body = { ...body, ...await this.update(update, { ...wanted, id }, values, record()) };
      }
      return this.result({ ...wanted, id }, body);
    } catch (error) {
      if (!(error instanceof HandlerError)) throw error;
      // With an ID the object is tracked, as tainted.
      const details = id === undefined ? { fix: `${error.details.fix} ${MAY_EXIST}` } : { outputs: this.result({ ...wanted, id }, body) };
      throw new HandlerError(error.message, { ...error.details, ...details, final: true });
    }
  }

  public async read(operation: HttpOperation, address: Address): Promise<JsonObject | typeof GONE> {
    const { client, spec: { response_key: key } } = this;
    let response = await this.send(operation, address);
    if (response.status === 202) response = await poll(client, response.url, response, ({ status }) => status !== 202);
    if (client.isGone(response)) return GONE;
    const whole = client.json(client.expectSuccess(operation.method, response));
    const body = key !== undefined && isJsonObject(whole) ? whole[key] : whole;
    if (isJsonObject(body)) return this.result(address, body);
    throw new HandlerError(`The response from ${shown(response.url)} holds no object${key === undefined ? '' : ` under "${key}"`}`, {
      fix: `${client.excerpt(response)}Check responseKey (response_key).`,
    });
  }

  /** Returns outputs only if the API has no read operation, because the read that follows an update is more complete. */
  public async update(operation: HttpOperation, address: Address, values: JsonObject, previous: JsonObject): Promise<JsonObject> {
    const { client } = this;
    const response = client.expectSuccess(operation.method, await this.send(operation, address, values, previous));
    const job = this.jobOf(response);
    if (job) await poll(client, job, response, (status) => hasFinished(client, status));
    else if (response.status === 202) await this.untilReady(address, response);
    return this.spec.read || job ? record() : this.result(address, this.bodyOf(response));
  }

  public async delete(operation: HttpOperation, address: Address): Promise<void> {
    const { client, spec: { read } } = this;
    const response = await this.send(operation, address);
    if (client.isGone(response) || client.expectSuccess(operation.method, response).status !== 202) return;
    const job = this.jobOf(response);
    if (job) {
      await poll(client, job, response, (status) => hasFinished(client, status));
    } else if (read) {
      const url = this.addresses.url(read, address);
      await poll(client, url, response, (found) => client.isGone(found) || !client.expectSuccess('GET', found));
    }
  }

  private send(operation: HttpOperation, address: Address, values = record<Json>(), previous = record<Json>()): Promise<Incoming> {
    const url = this.addresses.url(operation, address);
    return this.client.request({ method: operation.method, url, ...bodyFor(operation, values, previous) });
  }

  private jobOf(response: Incoming): URL | undefined {
    const monitor = response.status === 202 ? monitorOf(response) : undefined;
    return this.addresses.idAt(monitor) ? undefined : monitor;
  }

  /** An object's own `status` may say "running" for good, so only the HTTP status counts. */
  private async untilReady(address: Address, accepted: Incoming): Promise<void> {
    const { client, spec: { read } } = this;
    if (!read) return;
    const isReady = (found: Incoming): boolean => !client.isGone(found) && client.expectSuccess('GET', found).status !== 202;
    await poll(client, this.addresses.url(read, address), accepted, isReady);
  }

  /** An ID in a response about a job is the object's, unless it is the job's. */
  private idBeside(job: URL, response: Incoming): string | undefined {
    const id = this.idIn(this.bodyOf(response));
    return id === undefined || [...job.pathname.split('/'), ...job.searchParams.values()].includes(id) ? undefined : id;
  }

  private idAfter(job: URL, end: Incoming): string | undefined {
    const status = objectIn(this.client, end);
    const links = Object.values(status)
      .flatMap((text) => (typeof text === 'string' && URL.canParse(text, job.href) ? [new URL(text, job)] : []));
    return [end.url, linkIn(end, 'location'), ...links].map((url) => this.addresses.idAt(url)).find(Boolean)
      ?? [status.result, status.response, status.resource].filter(isJsonObject).map((object) => this.idIn(object)).find(Boolean)
      ?? idText(status.resourceId ?? status.resource_id)
      ?? this.idBeside(job, end);
  }

  private idIn(body: JsonObject): string | undefined {
    return idText(body[this.spec.id_property ?? 'id']);
  }

  private bodyOf(response: Incoming): JsonObject {
    const whole = objectIn(this.client, response);
    const inner = this.spec.response_key === undefined ? undefined : whole[this.spec.response_key];
    return isJsonObject(inner) ? inner : whole;
  }

  private result(address: Address, body: JsonObject): JsonObject {
    const { id, ...parents } = address;
    const { id_alias: alias, id_property: idProperty = 'id' } = this.spec;
    const result = record([[idProperty, id], ...Object.entries(body), ...Object.entries(parents)]);
    if (alias !== undefined && 'id' in result) result[alias] = result.id;
    result.id = this.addresses.id(address);
    return result;
  }
}
