import { Address, Addresses } from './addresses';
import { bodyFor } from './body';
import { Client } from './client';
import { Change } from './completion';
import { Job, jobIn } from './job-link';
import { Listing } from './listing';
import { Parameters } from './parameters';
import { showsNoObject } from './presence';
import { isEmpty, hasNonJsonBody, objectIn, unwrapped } from './responses';
import { Incoming, Outgoing, shown } from './send';
import { HttpOperation, HttpSpec } from '../../core/http';
import { isJsonObject, Json, JsonObject, record } from '../../core/json';
import { Attempt, HandlerError } from '../handler';

/** Single requests about one object, and what their responses hold. */
export class Items {
  public constructor(
    private readonly spec: HttpSpec,
    private readonly client: Client,
    private readonly addresses: Addresses,
    private readonly attempt: Attempt,
    private readonly parameters: Parameters,
  ) {}

  public request(operation: HttpOperation, address: Address, values = record<Json>(), previous = record<Json>()): Outgoing {
    const request = { method: operation.method, url: this.addresses.url(operation, address), ...bodyFor(operation, values, previous) };
    return this.parameters.addTo(request, operation);
  }

  public reader(address: Address): ReturnType<Change['reader']> {
    const { read } = this.spec;
    return read && ((): Promise<Incoming> => this.fetch(read, address));
  }

  /** The answer to a read. */
  public fetch(read: HttpOperation, address: Address): Promise<Incoming> {
    return read.in_list ? new Listing(this.spec, this.client, this).find(address) : this.client.request(this.request(read, address));
  }

  public jobIn(response: Incoming): Job | undefined {
    return jobIn(response, objectIn(this.client, response), this.spec, this.addresses);
  }

  /**
   * Whether the response says that the object is gone, so that it will leave state. Many APIs answer a 404 with their framework's HTML
   * page, so such a page is only a warning.
   */
  public isGone(response: Incoming): boolean {
    if (!this.client.isGone(response)) return false;
    if (hasNonJsonBody(this.client, response)) {
      this.attempt.warn?.('it is taken as gone, on an answer that is not JSON', `${shown(response.url)} answered ${response.status} with a `
      + 'page that may come from a proxy or gateway, and not from the API. If the object still exists, check baseUrl and import it again.');
    }
    return true;
  }

  /** Like `isGone`, for the response to a read, which can also say so with `null` or a soft delete. */
  public readsAsGone(response: Incoming): boolean {
    return this.isGone(response) || showsNoObject(this.spec, this.client, response);
  }

  /** The object in the answer to a read. */
  public objectOf(response: Incoming): JsonObject {
    const { client, spec: { response_key: key, read } } = this;
    if (this.spec.association && isEmpty(client.expectSuccess('GET', response))) return record();
    const whole = client.json(client.expectSuccess(read?.method ?? 'GET', response));
    const body = key !== undefined && isJsonObject(whole) ? whole[key] : whole;
    if (isJsonObject(body)) return body;
    throw new HandlerError(`The response from ${shown(response.url)} holds no object${key === undefined ? '' : ` under "${key}"`}`, {
      fix: `${client.excerpt(response)}Check responseKey (response_key).`,
    });
  }

  /** The object in the answer to a change, which need not have one. */
  public bodyOf(response: Incoming): JsonObject {
    return unwrapped(this.spec, objectIn(this.client, response));
  }

  /** Converts a response body to the type's property names, and adds the ID and the parents. */
  public result(address: Address, body: JsonObject): JsonObject {
    const { id, ...parents } = address;
    const { id_alias: alias, id_property: idProperty = 'id' } = this.spec;
    const result = record([[idProperty, id], ...Object.entries(body), ...Object.entries(parents)]);
    if (alias !== undefined && 'id' in result) result[alias] = result.id;
    result.id = this.addresses.id(address);
    return result;
  }
}
