import { Address, Addresses } from './addresses';
import { baseUrlFor } from './base-url';
import { Client } from './client/client';
import { Completion, JobFailure } from './jobs/completion';
import { completed, missingFields, sendConditional } from './conditional';
import { CreatedId } from './created-id';
import { updateShownBy } from './evidence';
import { heldId, idIn } from './id-in';
import { Items } from './items';
import { provisioningVerdict } from './jobs/status';
import { Listing } from './lists/listing';
import { Move } from './move';
import { Parameters } from './parameters';
import { poll } from './jobs/poll';
import { EMPTY, refuseSoftDeleted, showsNoObject, untilVisible } from './presence';
import { Shortcuts } from './shortcuts';
import { headerUrl, objectIn } from './client/responses';
import { Incoming, Outgoing, shown } from './client/messages';
import { fix, messageOf } from '../core/diagnostic';
import { HttpOperation, HttpSpec, parametersIn } from '../settings/rest/spec';
import { dict, Json, JsonObject } from '../core/json';
import { fromPlain } from '../core/json-plain';
import { Attempt, GONE, HandlerError, Request } from '../handlers/handler';

/** Carries out create, read, update and delete as HTTP requests. Input values use the API's property names, and results use the type's. */
export class Collection {
  private readonly addresses: Addresses;
  private readonly items: Items;
  private readonly completion: Completion;

  public constructor(
    private readonly spec: HttpSpec, private readonly client: Client, private readonly attempt: Attempt, given: Parameters,
    private readonly shortcuts: Shortcuts,
  ) {
    this.addresses = new Addresses(spec);
    this.items = new Items(spec, client, this.addresses, given, (address) => new Listing(spec, client, this.items).find(address));
    this.completion = new Completion(spec, client, this.addresses);
  }

  public async create(values: JsonObject, idempotencyKey?: string): Promise<JsonObject> {
    const { spec, spec: { create, update }, client, addresses, items, shortcuts } = this;
    // An object that could not be read or deleted is not created.
    for (const operation of [spec.read, spec.delete]) if (operation) baseUrlFor(spec, operation);
    const wanted = addresses.of(undefined, values);
    const isNamed = spec.singleton === true || parametersIn(create.path).includes('id');
    // Where every name reads as a list, empty or not, no name is ever taken, and a POST adds to the list.
    const mayAdd = wanted.id !== undefined && Object.values(spec.gone_when ?? {}).includes(EMPTY);
    const held = heldId(spec, values);
    const expectFree = async (): Promise<void> => {
      if ((isNamed || mayAdd) && !spec.singleton) await this.expectAbsent(wanted);
      // Such an API may answer a POST of an ID that is taken with the object that has it, which a destroy would then delete.
      if (held !== undefined) await this.expectAbsent({ ...wanted, id: held }, [403]);
    };
    const isLeftToServer = shortcuts.refusesTaken(wanted);
    if (!isLeftToServer) await expectFree();
    const request = items.request(create, { ...addresses.parametersIn(values), ...wanted }, values);
    const keyHeader = create.idempotency_header && idempotencyKey ? { [create.idempotency_header.toLowerCase()]: idempotencyKey } : {};
    const send = (): Promise<Incoming> => client.request({ ...request, headers: { ...request.headers, ...keyHeader } });
    const response = await send();
    if (isLeftToServer && response.status === 409) await expectFree();
    const isFinal = [200, 201, 204].includes(response.status) && !items.jobIn(response);
    const wasFree = spec.read !== undefined && (!isLeftToServer || isFinal);
    if (response.status !== 303 || !addresses.idAt(headerUrl(response, 'location'))) client.expectSuccess(create.method, response);
    const created = new CreatedId(spec, addresses, wanted.id, isNamed);
    const reportId = (): void => {
      // Without a read, the name may belong to an existing object, and a job may still report that conflict. So its ID is not reported yet.
      const id = wasFree || !isNamed ? created.certain : undefined;
      if (id !== undefined) this.attempt.reportId?.(addresses.id({ ...wanted, id }));
    };
    let body: JsonObject = dict();
    let isSettled = false;
    try {
      await created.settleChosen((id) => items.answersTo({ ...wanted, id }));
      isSettled = true;
      const job = items.jobIn(response);
      created.seeAnswer(response, objectIn(client, response), job);
      reportId();
      if (!job || (response.status !== 202 && job.source === 'header')) body = items.bodyOf(response);
      await this.completion.of({
        event: 'create',
        response,
        job,
        reader: () => (created.value === undefined ? undefined : items.reader({ ...wanted, id: created.value })),
        isShownBy: (found) => this.readyObjectIn(found) !== undefined,
        onProgress: job && ((answer, said, verdict): void => {
          created.seeProgress(answer, said, job, /^(done|absent)$/.test(verdict));
          reportId();
        }),
      });
      const id = created.value;
      if (id === undefined) {
        throw new HandlerError(`The response to ${create.method} ${shown(response.url)} names no ID, in its body or in Location`, {
          fix: [client.excerpt(response), fix('definition', `Set idProperty or responseKey${job ? ', or the resourceId of job' : ''}.`)],
        });
      }
      const mayBeTaken = isNamed && !spec.singleton && !mayAdd && spec.read !== undefined;
      const latest = isFinal && mayBeTaken ? await shortcuts.tryTwice(wanted, response, send) : response;
      if (latest !== response) body = items.bodyOf(latest);
      if (update?.fields?.some((name) => name in values && !create.fields?.includes(name) && !(name in wanted) && values[name] !== id)) {
        body = { ...body, ...await this.write(update, { ...wanted, id }, values, dict(), true) };
      } else if (isFinal && latest === response && (idIn(spec, body) ?? id) === id && !items.readsAsGone({ ...response, status: 200 })) {
        shortcuts.keep(id, values, response.status, body);
      }
      return items.result({ ...wanted, id }, body);
    } catch (error) {
      const details = error instanceof HandlerError ? error.details : { fix: '' };
      // Tracking an object that was there before would have the next apply delete it.
      const isTaken = error instanceof JobFailure && error.isConflict && !(isNamed && wasFree);
      const id = isTaken || !isSettled || (isLeftToServer && !wasFree) ? undefined : created.value;
      // With an ID the object is tracked, as tainted.
      const rest = id === undefined ? { mayExist: true } : { outputs: items.result({ ...wanted, id }, body) };
      throw new HandlerError(messageOf(error), { ...details, ...rest, final: true });
    }
  }

  public async read(operation: HttpOperation, address: Address, values = dict<Json>(), isNew = false): Promise<JsonObject | typeof GONE> {
    const object = await this.shortcuts.read(address.id, async () => {
      let requests = 0;
      const response = await this.fetchVisible(operation, address, isNew, () => requests++);
      return [this.items.readsAsGone(response) ? undefined : this.items.objectOf(response), requests === 1];
    });
    if (!object) return GONE;
    refuseSoftDeleted(this.spec, object, values);
    return this.items.result(address, object);
  }

  public list(filter: JsonObject, page?: Request['page']): Promise<JsonObject[]> {
    return new Listing(this.spec, this.client, this.items).all(filter, page);
  }

  /** Returns outputs only if the API has no read operation, because the read that follows an update is more complete. */
  public async update(operation: HttpOperation, address: Address, values: JsonObject, previous: JsonObject): Promise<JsonObject> {
    const move = new Move(this.spec, (at) => this.find(at), address, values, previous);
    if (!move.isNeeded) return this.write(operation, address, values, previous);
    const start = await move.start();
    let destination = start;
    await this.write(operation, start, values, previous, false, (answer) => destination = move.destination(answer));
    await move.confirm(destination);
    return dict([['id', this.addresses.id(destination)]]);
  }

  /** Sends an update and waits for it. `destinationOf` says where the object is afterwards. */
  private async write(
    operation: HttpOperation,
    address: Address,
    values: JsonObject,
    previous: JsonObject,
    isNew = false,
    destinationOf: (answer: JsonObject) => Address = () => address,
  ): Promise<JsonObject> {
    const { spec, spec: { read }, client, items } = this;
    const needsRead = missingFields(spec, values).length > 0;
    const request = (latest: Incoming | undefined): Outgoing => {
      const real = needsRead && latest ? items.objectOf(latest) : dict<Json>();
      const [whole, all] = completed(spec, operation, values, { [spec.id_property ?? 'id']: address.id, ...real });
      const needed = this.withoutOwnName(whole, all, address);
      return items.request(needed, address, this.withExactId(all, address), this.withExactId(previous, address));
    };
    const latest = read && ((): Promise<Incoming> => this.fetchVisible(read, address, isNew));
    const send = (): Promise<Incoming> => sendConditional(spec, client, { event: 'update', needsRead, read: latest, request });
    const response = client.expectSuccess(operation.method, await (isNew ? untilVisible(spec, client, send, false) : send()));
    const job = items.jobIn(response);
    const sent = dict(Object.entries(values).filter(([name]) => operation.fields?.includes(name)));
    const isShownBy = (found: Incoming, mustSee: boolean): boolean => {
      const real = this.readyObjectIn(found);
      const seen = real && updateShownBy(real, sent, previous);
      return seen === 'new' || (seen === 'hidden' && !mustSee);
    };
    const destination = destinationOf(job ? dict() : items.bodyOf(response));
    await this.completion.of({ event: 'update', response, job, reader: () => items.reader(destination), isShownBy });
    return this.spec.read || job ? dict() : items.result(address, items.bodyOf(response));
  }

  public async delete(operation: HttpOperation, address: Address, values: JsonObject): Promise<typeof GONE | undefined> {
    const { client, addresses, items, spec: { read } } = this;
    const sent = operation.body ? fromPlain(operation.body) as JsonObject : values;
    // A delete that sends a body only resets the object, so it is carried out like an update.
    if (operation.body && operation.method !== 'DELETE') {
      if (read && await this.read(read, address) === GONE) return GONE;
      await this.update(operation, address, sent, dict());
      return undefined;
    }
    const response = await sendConditional(this.spec, client, {
      event: 'delete',
      read: read && ((): Promise<Incoming> => this.fetch(read, address)),
      request: () => items.request(operation, address, sent),
    });
    if (client.isGone(response)) return items.confirmGone(operation.method, address, response).then(() => GONE);
    await this.completion.of({
      event: 'delete',
      response: client.expectSuccess(operation.method, response),
      job: items.jobIn(response),
      isObject: addresses.ownId(idIn(this.spec, items.bodyOf(response)) ?? '') === addresses.ownId(address.id),
      reader: () => items.reader(address),
      isShownBy: (found) => items.readsAsGone(found) || !client.expectSuccess('GET', found),
    });
    return undefined;
  }

  private async fetch(operation: HttpOperation, address: Address): Promise<Incoming> {
    const { client } = this;
    const response = await this.items.fetch(operation, address);
    const again = (): Promise<Incoming> =>
      (operation.parameters && !response.isAnonymous ? this.items.fetch(operation, address) : this.items.get(response.url));
    return response.status === 202 ? poll(client, response, again, ({ status }) => status !== 202) : response;
  }

  private fetchVisible(operation: HttpOperation, address: Address, isNew: boolean, onAsk?: () => void): Promise<Incoming> {
    const ask = (): Promise<Incoming> => {
      onAsk?.();
      return this.fetch(operation, address);
    };
    return isNew ? untilVisible(this.spec, this.client, ask) : ask();
  }

  private async find(address: Address): Promise<JsonObject | undefined> {
    const response = this.spec.read && await this.fetch(this.spec.read, address);
    return !response || showsNoObject(this.spec, this.client, response) ? undefined : this.items.objectOf(response);
  }

  /** `hidden` has the statuses of an API that does not tell a missing object from one that the user may not see. */
  private async expectAbsent(address: Address, hidden: readonly number[] = []): Promise<void> {
    const { read } = this.spec;
    const response = read && await this.fetch(read, address);
    if (!response || hidden.includes(response.status) || showsNoObject(this.spec, this.client, response)) return;
    this.items.objectOf(response);
    throw new HandlerError(`${read?.in_list ? `"${address.id}" in ` : ''}${shown(response.url)} exists already`, {
      fix: 'Import it, or choose another name.',
    });
  }

  /** The object that a read has found, unless the server is still at work on it. */
  private readyObjectIn(found: Incoming): JsonObject | undefined {
    if (showsNoObject(this.spec, this.client, found) || found.status === 202) return undefined;
    const object = this.items.objectOf(found);
    const verdict = provisioningVerdict(object);
    if (verdict === 'failed') throw new JobFailure(this.client, found);
    return verdict === 'running' ? undefined : object;
  }

  /** The name that create has put in the path is a new name in the body of a PATCH, so it is sent only to rename. */
  private withoutOwnName(operation: HttpOperation, values: JsonObject, { id }: Address): HttpOperation {
    const { create, id_property: name = 'id', update_needs: needs = {} } = this.spec;
    const isRepeated = operation.method === 'PATCH' && parametersIn(create.path).includes('id') && !create.fields?.includes(name)
      && !Object.hasOwn(needs, name) && values[name] === id.normalize();
    return isRepeated ? { ...operation, fields: operation.fields?.filter((field) => field !== name) } : operation;
  }

  /** Terraform normalises Unicode in values. A body that repeats the ID must use its exact form, or it would rename the object. */
  private withExactId(values: JsonObject, { id }: Address): JsonObject {
    const name = this.spec.id_property ?? 'id';
    return values[name] === id.normalize() ? dict([...Object.entries(values), [name, id]]) : values;
  }
}
