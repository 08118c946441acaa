import { CHECK_LIST } from '../fixes';
import { Address, Addresses } from '../addresses';
import { Client } from '../client/client';
import { heldId, idNamed } from '../id-in';
import { Items } from '../items';
import { expectClearlyGone } from '../not-found';
import { isSoftDeleted, refuseSoftDeleted } from '../presence';
import { NextPage, Pages, Seen } from './pages';
import { unwrapped } from '../client/responses';
import { Incoming, Outgoing, shown } from '../client/messages';
import { HttpList, HttpSpec, parametersIn } from '../../settings/rest/spec';
import { dict, idText, isJsonObject, JsonObject } from '../../core/json';
import { writeJson } from '../../core/json-write';
import { fix } from '../../core/diagnostic';
import { orElse } from '../../core/or-else';
import { selectPaths } from '../../core/paths';
import { HandlerError, Request } from '../../handlers/handler';

const MAX_WALKS = 4;
/** Most APIs allow a page of this size, or cut it down to their own limit. */
const LARGE_PAGE = 100;
const FRESH = { 'cache-control': 'no-cache', 'pragma': 'no-cache' };
const NAME_PAGING = fix('definition', 'If the list has more pages, name their parameters in the option paging.');

/** The objects in a collection's list. */
export class Listing {
  private readonly list: HttpList;
  private readonly idProperty: string;

  public constructor(private readonly spec: HttpSpec, private readonly client: Client, private readonly items: Items) {
    if (!spec.list) throw new HandlerError('The type has no list operation', { fix: CHECK_LIST, final: true });
    this.list = spec.list;
    this.idProperty = spec.id_property ?? 'id';
  }

  /** Every object under the parents that `filter` names, as read would give it. With `page`, only those of that page. */
  public async all(filter: JsonObject, page?: Request['page']): Promise<JsonObject[]> {
    const { spec: { parents = [], read }, items, list, idProperty } = this;
    const given = (names: readonly string[]): JsonObject =>
      dict(names.filter((name) => idText(filter[name]) !== undefined).map((name) => [name, filter[name]]));
    const addressOf = (values: JsonObject, names: readonly string[]): Address => dict(names.map((name) => {
      const value = idText(values[name]);
      if (value !== undefined) return [name, value];
      throw new HandlerError(`The list needs a value for ${name}`, { fix: 'Set it in filter.', final: true });
    }));
    const scope = given([...parents, ...parametersIn(list.path)]);
    const id = idNamed(filter, idProperty);
    if (!page && read && id !== undefined && parents.every((name) => name in scope)) {
      const address = { ...addressOf(scope, parents), id };
      const response = await items.fetch(read, address);
      if (items.readsAsGone(response)) return [];
      return [items.result(address, dict(Object.entries({ ...scope, ...items.objectOf(response), ...given([idProperty]) })))];
    }
    const place = addressOf(scope, parametersIn(list.path));
    const resultOf = ([own, object]: [string, JsonObject]): JsonObject => {
      const body = dict(Object.entries({ ...this.unwrapItem(object), ...given(parametersIn(list.path)) }));
      return items.result({ ...dict(parents.map((name) => [name, place[name] ?? this.parentIn(body, name)])), id: own }, body);
    };
    if (page) return [...await this.onePage(place, page)].filter(([, object]) => this.isAlive(object)).map(resultOf);
    const first = await this.client.request(items.request(list, place));
    const { objects, doubt } = await this.walk(place, first);
    if (doubt !== undefined) {
      throw new HandlerError(`The list at ${shown(first.url)} may be incomplete, because ${doubt}`, {
        fix: [
          'Try again, or ask for a larger page or fewer objects with query. An object can also be read or imported by its ID.',
          NAME_PAGING,
        ],
      });
    }
    return [...objects].map(resultOf);
  }

  /**
   * Finds one object in the list, and returns the response that a GET for it would give. It says gone only if the whole list was seen, or
   * if the parent is gone.
   */
  public async find(address: Address): Promise<Incoming> {
    const { client, items, list } = this;
    let earlier: string | undefined;
    for (let walks = 1; ; walks++) {
      const response = await client.request(items.request(list, address));
      if (client.isGone(response) && parametersIn(list.path).length > 0) {
        expectClearlyGone(this.spec, client, response);
        return items.checked(response);
      }
      const { objects, pages, doubt } = await this.walk(address, response, address.id);
      const found = objects.get(address.id) ?? this.findIgnoringCase(objects, address.id);
      const answer = (status: number, body: string): Incoming => ({ url: response.url, status, headers: {}, body: Buffer.from(body) });
      if (found) {
        const key = this.spec.response_key;
        return answer(200, writeJson(key === undefined ? this.unwrapItem(found) : dict([[key, this.unwrapItem(found)]])));
      }
      // A delete between two requests can shift an object onto a page that was already read, so two passes through the list must agree.
      const ids = JSON.stringify([...objects.keys()].sort());
      if (doubt === undefined && (pages <= 1 || ids === earlier)) return answer(client.goneStatuses[0], '');
      if (walks === MAX_WALKS) {
        throw new HandlerError(`The object is not in the list at ${shown(response.url)}, but ${doubt ?? 'the list keeps changing'}`, {
          fix: ['It may still exist. Try again, or remove it from state if you know that it is gone.', doubt !== undefined && NAME_PAGING],
        });
      }
      earlier = ids;
    }
  }

  private async walk(address: Address, response: Incoming, wanted?: string): Promise<Seen> {
    const seen = await this.pagesFrom(this.items.request(this.list, address)).walk(response, wanted);
    return { ...seen, objects: this.byOwnId(seen.objects, wanted) };
  }

  /** A page for a refresh. The first asks for a large one, unless the definition has chosen a size or the server refuses. */
  private async onePage(place: Address, page: NonNullable<Request['page']>): Promise<Seen['objects']> {
    const { client, list, list: { paging: { limit, size = 0 } = {} } } = this;
    if (list.is_abbreviated) return new Map();
    const token = page.token as NextPage | undefined;
    const plain = this.items.request(list, place);
    const ask = (url: URL): Promise<Incoming> => client.request({ ...plain, url, headers: { ...plain.headers, ...FRESH } });
    let url = new URL(token?.url ?? plain.url);
    const isEnlarged = !token && limit !== undefined && !url.searchParams.has(limit) && Number(size) < LARGE_PAGE;
    if (isEnlarged) url.searchParams.set(limit, String(LARGE_PAGE));
    let response = await ask(url);
    if (isEnlarged && [400, 422].includes(response.status)) response = await ask(url = plain.url);
    const { objects, next } = (token?.pages ?? this.pagesFrom({ ...plain, url })).step(client, response);
    page.follow(next);
    return this.byOwnId(objects);
  }

  /** Whether a read would take this listed object as one that exists. One that lacks what `gone_when` looks at may not. */
  private isAlive(listed: JsonObject): boolean {
    const { spec, spec: { gone_when: goneWhen = {} } } = this;
    const object = this.unwrapItem(listed);
    if (Object.keys(goneWhen).some((path) => selectPaths(object, path).length === 0)) return false;
    return orElse(false, () => {
      refuseSoftDeleted(spec, object, dict());
      return !isSoftDeleted(spec, object);
    });
  }

  private pagesFrom(first: Outgoing): Pages {
    const key = this.list.id_key ?? this.idProperty;
    return new Pages(this.client, this.list, first, (object) => {
      const id = idNamed(this.unwrapItem(object), key);
      if (id !== undefined) return id;
      throw new HandlerError(`An object in the list at ${shown(first.url)} has no "${key}"`, {
        fix: fix('definition', 'Check idProperty (id_property) and listOperation (list_operation).'),
      });
    });
  }

  /** One ID that looks like the end of a path may be a coincidence, so all of them must. */
  private byOwnId(objects: Seen['objects'], wanted?: string): Seen['objects'] {
    const addresses = new Addresses(this.spec);
    const areNames = [...objects.keys()].every((id) => id !== wanted && addresses.ownId(id) !== id);
    return areNames ? new Map([...objects].map(([id, object]) => [addresses.ownId(id), object])) : objects;
  }

  /** A list whose path lacks a parent has the objects of many parents. */
  private parentIn(object: JsonObject, name: string): string {
    const value = object[name] ?? object[name.replace(/^parent_/, '')];
    const id = idText(isJsonObject(value) ? value[/id$/i.test(name) ? 'id' : 'login'] : value);
    if (id !== undefined) return id;
    throw new HandlerError(`The objects in the list at ${this.list.path} do not name their ${name}`, {
      fix: fix('definition', 'Set listOperation (list_operation) to an operation that has it in its path.'),
      final: true,
    });
  }

  /** Some lists wrap each object, as a read does. Others give only the part that holds the ID. */
  private unwrapItem(object: JsonObject): JsonObject {
    const { spec: { id_holder: holder }, idProperty } = this;
    if (holder !== undefined) {
      const whole = idProperty in object ? dict([[holder, object]]) : object;
      return dict([...Object.entries(whole), [idProperty, heldId(this.spec, whole) ?? null]]);
    }
    return idNamed(object, this.list.id_key ?? idProperty) !== undefined ? object : unwrapped(this.spec, object);
  }

  /** Finds the object whose ID differs only in letter case. If several match, the server is case-sensitive, and none is returned. */
  private findIgnoringCase(objects: Seen['objects'], id: string): JsonObject | undefined {
    const folded = (text: string): string => text.normalize().toLowerCase();
    const alike = [...objects].filter(([other]) => folded(other) === folded(id)).map(([, object]) => this.unwrapItem(object));
    if (alike.length !== 1) return undefined;
    return dict([...Object.entries(alike[0]), [this.idProperty, id], [this.list.id_key ?? this.idProperty, id]]);
  }
}
