import { Address, Addresses } from './addresses';
import { bodyFor } from './body';
import { Client } from './client/client';
import { Change } from './jobs/completion';
import { Job, jobIn } from './jobs/link';
import { expectClearlyGone, expectCollection, expectOwnNotFound, expectUnlisted, isAmbiguous } from './not-found';
import { Parameters } from './parameters';
import { showsNoObject } from './presence';
import { isEmpty, objectIn, unwrapped } from './client/responses';
import { Incoming, Outgoing, shown } from './client/messages';
import { HttpOperation, HttpSpec, parametersIn } from '../settings/rest/spec';
import { dict, isJsonObject, Json, JsonObject } from '../core/json';
import { fix } from '../core/diagnostic';
import { HandlerError } from '../handlers/handler';

/** Single requests about one object, and what their responses hold. */
export class Items {
  public constructor(
    private readonly spec: HttpSpec,
    private readonly client: Client,
    private readonly addresses: Addresses,
    private readonly parameters: Parameters,
    private readonly findInList: (address: Address) => Promise<Incoming>,
  ) {}

  public request(operation: HttpOperation, address: Address, values = dict<Json>(), previous = dict<Json>()): Outgoing {
    const request = { method: operation.method, url: this.addresses.url(operation, address), ...bodyFor(operation, values, previous) };
    return this.parameters.addTo(request, operation);
  }

  public reader(address: Address): ReturnType<Change['reader']> {
    const { read } = this.spec;
    return read && ((): Promise<Incoming> => this.fetch(read, address));
  }

  /** The answer to a read. It says gone only if that comes from the API. */
  public async fetch(read: HttpOperation, address: Address): Promise<Incoming> {
    if (read.in_list) return this.findInList(address);
    const { client, spec, spec: { list } } = this;
    const response = await this.checked(await client.request(this.request(read, address)));
    const isListed = list !== undefined && parametersIn(list.path).every((name) => name in address);
    if (client.isTracked && isListed && client.isGone(response) && isAmbiguous(spec, response)) {
      expectUnlisted(client, response, await this.findInList(address));
    }
    return response;
  }

  /** Whether a read succeeds at this address. Without a read, the address has to be taken as it is. */
  public async answersTo(address: Address): Promise<boolean> {
    const { client, spec: { read } } = this;
    if (!read) return true;
    const response = await (read.in_list ? this.findInList(address) : client.request(this.request(read, address)));
    return ![400, 404, 405, 422].includes(response.status) && !this.readsAsGone(response) && Boolean(this.objectOf(response));
  }

  /** Repeats a read at the URL that has answered it. */
  public async get(url: URL): Promise<Incoming> {
    return this.checked(await this.client.get(url));
  }

  /** Gives the response back, unless it says gone and may not come from the API. */
  public async checked(response: Incoming): Promise<Incoming> {
    const { client, spec, spec: { list } } = this;
    if (!client.isGone(response)) return response;
    expectOwnNotFound(spec, client, response);
    if (client.isTracked && spec.gone_text === undefined && list && parametersIn(list.path).length === 0) {
      expectCollection(client, response, await client.request(this.request(list, {})));
    }
    return response;
  }

  /** A delete's answer says gone. So does that of one that is sent to the wrong path, so a read decides, if the type has one. */
  public async confirmGone(method: string, address: Address, response: Incoming): Promise<void> {
    const { client, spec, spec: { read } } = this;
    if (!read) expectClearlyGone(spec, client, response);
    const found = await (read ? this.fetch(read, address) : this.checked(response));
    if (showsNoObject(spec, client, found)) return;
    client.expectSuccess('GET', found);
    throw new HandlerError(`${method} ${shown(response.url)} answered ${response.status}, but the object still exists`, {
      fix: [
        client.excerpt(response),
        'Check that a proxy or gateway lets the request through.',
        fix('definition', 'Check deleteOperation. If the API only marks an object as deleted, set goneWhen (gone_when).'),
      ],
    });
  }

  public jobIn(response: Incoming): Job | undefined {
    return jobIn(response, objectIn(this.client, response), this.spec, this.addresses);
  }

  public readsAsGone(response: Incoming): boolean {
    return showsNoObject(this.spec, this.client, response);
  }

  /** The object in the answer to a read. */
  public objectOf(response: Incoming): JsonObject {
    const { client, spec: { response_key: key, read } } = this;
    if (this.spec.association && isEmpty(client.expectSuccess('GET', response))) return dict();
    const whole = client.json(client.expectSuccess(read?.method ?? 'GET', response));
    const body = key !== undefined && isJsonObject(whole) ? whole[key] : whole;
    if (isJsonObject(body)) return body;
    throw new HandlerError(`The response from ${shown(response.url)} holds no object${key === undefined ? '' : ` under "${key}"`}`, {
      fix: [client.excerpt(response), fix('definition', 'Check responseKey (response_key).')],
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
    const result = dict([[idProperty, id], ...Object.entries(body), ...Object.entries(parents)]);
    if (alias !== undefined && 'id' in result) result[alias] = result.id;
    result.id = this.addresses.id(address);
    return result;
  }
}
