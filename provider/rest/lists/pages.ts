import { CHECK_BASE_URL } from '../fixes';
import { Client } from '../client/client';
import { Page, pageIn } from './page';
import { Incoming, Outgoing, shown } from '../client/messages';
import { ListDetails, Paging } from '../../settings/rest/lists';
import { JsonObject } from '../../core/json';
import { fix, Text } from '../../core/diagnostic';
import { orElse } from '../../core/or-else';
import { HandlerError } from '../../handlers/handler';

const MAX_PAGES = 1000;
const NARROW_LIST = fix('definition', 'Check listOperation (list_operation) and paging, or narrow the list with query.');

/** What a walk through a list has seen. */
export interface Seen {
  /** By their own IDs. Pages that overlap give an object twice. */
  readonly objects: ReadonlyMap<string, JsonObject>;
  /** How many pages had objects. */
  readonly pages: number;
  /** Why there may be more objects, although the server gives no more pages. */
  readonly doubt?: string;
}

/** A page that a refresh may ask for, and the walk that it is part of. */
export interface NextPage {
  readonly url: URL;
  readonly pages: Pages;
}

/** One walk through the pages of a list. */
export class Pages {
  private readonly objects = new Map<string, JsonObject>();
  private readonly paging: Paging;
  private pages = 0;
  private offset: number;
  private pageNumber: number;
  /** The server has linked to a next page before, so a page with no such link is the last. */
  private hasLinkedPage = false;
  /** `step` has named all pages. */
  private isPlanned = false;

  public constructor(
    private readonly client: Client,
    private readonly list: ListDetails,
    private readonly first: Outgoing,
    private readonly idOf: (object: JsonObject) => string,
  ) {
    this.paging = list.paging ?? {};
    // Where the spec does not say whether pages count from 0 or 1, page 1 is asked for, and may be the first again.
    this.pageNumber = Number(this.paging.first_page ?? 0);
    this.offset = this.paging.page === undefined ? this.pageNumber : 0;
  }

  /** `response` answers the first request. The walk ends early at the object whose ID is `wanted`. */
  public async walk(response: Incoming, wanted?: string): Promise<Seen> {
    const { client, objects, paging } = this;
    const contents = new Set<string>();
    for (let requests = 1, answer = response; ; requests++) {
      if (answer.isAnonymous) throw this.failure('was redirected to another origin, which gets no credentials', CHECK_BASE_URL);
      const page = pageIn(client, client.expectSuccess('GET', answer), this.list);
      const ids = page.objects.map(this.idOf);
      const content = JSON.stringify(ids.length > 0 ? [...ids].sort() : answer.url.href);
      if (!contents.has(content)) {
        contents.add(content);
        ids.forEach((id, index) => objects.set(id, page.objects[index]));
        this.offset += ids.length;
        if (ids.length > 0) this.pages++;
      } else if (requests === 2 && !this.hasLinkedPage && paging.first_page === undefined && this.hasAskedForOne()) {
        this.offset++;
      } else {
        throw this.failure(`repeats a page at request ${requests}`, NARROW_LIST);
      }
      if (wanted !== undefined && objects.has(wanted)) return { objects, pages: this.pages };
      const url = this.nextPageUrl(page, answer.url, ids.at(-1));
      if (!url) return { objects, pages: this.pages, doubt: await this.doubtAfter(page) };
      if (requests === MAX_PAGES) throw this.failure(`has not ended after ${MAX_PAGES} pages, which is the limit`, NARROW_LIST);
      answer = await client.request({ ...this.first, url });
    }
  }

  /**
   * Takes one page of a walk that may miss objects, and names the pages after it. If the first page counts the objects and pages have
   * numbers, it names all of them, so that they can be asked for together.
   */
  public step(client: Client, answer: Incoming): { objects: Seen['objects']; next: NextPage[] } {
    if (answer.isAnonymous) throw this.failure('was redirected to another origin, which gets no credentials', CHECK_BASE_URL);
    const page = pageIn(client, client.expectSuccess('GET', answer), this.list);
    const objects = new Map(page.objects.map((object) => [this.idOf(object), object]));
    const known = this.objects.size;
    objects.forEach((object, id) => this.objects.set(id, object));
    const isNew = this.objects.size > known;
    const isFirstAgain = ++this.pages === 2 && this.hasAskedForOne();
    if (this.isPlanned || !(isNew || isFirstAgain)) return { objects, next: [] };
    if (isNew) this.offset += objects.size;
    const url = orElse(undefined, () => this.nextPageUrl(page, answer.url, [...objects.keys()].at(-1)));
    const urls = url && known === 0 ? this.urlsFrom(url, page) : [url ?? []].flat();
    return { objects, next: urls.map((each) => ({ url: each, pages: this })) };
  }

  /** The second page, with all after it if the first shows which they are. */
  private urlsFrom(second: URL, { objects: { length: size }, total = 0 }: Page): URL[] {
    const { page, offset, first_page: firstPage } = this.paging;
    const counter = page ?? offset;
    const start = second.searchParams.get(counter ?? '') ?? '';
    if (counter === undefined || !/^\d+$/.test(start) || total <= size) return [second];
    this.isPlanned = true;
    const mayRepeat = page !== undefined && firstPage === undefined && !this.hasLinkedPage;
    return Array.from({ length: Math.min(Math.ceil(total / size) - (mayRepeat ? 0 : 1), MAX_PAGES) }, (_, index) => {
      const url = new URL(second);
      url.searchParams.set(counter, String(Number(start) + index * (page === undefined ? size : 1)));
      return url;
    });
  }

  /** Page 1, or offset 1, is the first page again where they count from 1. */
  private hasAskedForOne(): boolean {
    const { page, offset } = this.paging;
    return page === undefined ? offset !== undefined && this.offset === 1 : this.pageNumber === 1;
  }

  private nextPageUrl({ next, hasMore, total }: Page, current: URL, lastId: string | undefined): URL | undefined {
    const { cursor, after, page, offset } = this.paging;
    if (hasMore === false) return undefined;
    const named = next && this.urlFromPointer(next, current);
    if (named) {
      this.hasLinkedPage = true;
      return named;
    }
    const isMoreSaid = hasMore === true || next !== undefined;
    if (!isMoreSaid && (this.hasLinkedPage || lastId === undefined || total === this.objects.size)) return undefined;
    if (page !== undefined) return this.urlWith(page, String(++this.pageNumber));
    if (offset !== undefined) return this.urlWith(offset, String(this.offset));
    const isShort = total !== undefined && total > this.objects.size;
    const byId = after ?? ((isMoreSaid || isShort) && /after|marker/i.test(cursor ?? '') ? cursor : undefined);
    if (byId !== undefined && lastId !== undefined) return this.urlWith(byId, lastId);
    if (!isMoreSaid && !isShort) return undefined;
    throw this.failure('has more objects, but neither the response nor the spec says how to ask for them', NARROW_LIST);
  }

  private urlFromPointer({ name, value }: NonNullable<Page['next']>, current: URL): URL | undefined {
    const { cursor, after, page, offset } = this.paging;
    const mayBeCursor = cursor !== undefined && !value.includes('?');
    const isUrl = /(url|uri|link|href)$/.test(name) || /^https?:\/\//.test(value) || (/^[/?]/.test(value) && !mayBeCursor);
    if (isUrl) return this.urlFromLink(value, current);
    const isNumber = /^\d+$/.test(value) && !/cursor|token/.test(name);
    const counter = name.endsWith('offset') ? offset : page ?? offset;
    const parameter = isNumber && name !== 'next' ? counter ?? cursor : cursor ?? after ?? counter;
    return parameter === undefined ? undefined : this.urlWith(parameter, value);
  }

  /**
   * Resolves the link to the next page. Another origin is refused, because it would get no credentials and might omit objects. A server
   * behind a gateway may not know its own address, so only the query is taken from a link to the same list.
   */
  private urlFromLink(link: string, current: URL): URL {
    const { url: first } = this.first;
    if (!URL.canParse(link, current.href)) throw this.failure('names a next page that is not a URL', NARROW_LIST);
    const given = new URL(link, current);
    const isSameList = given.search !== '' && given.pathname !== '/' && first.pathname.endsWith(given.pathname);
    if (!isSameList && given.origin !== first.origin) {
      throw this.failure(`has its next page at another origin, ${given.origin}, which gets no credentials`, CHECK_BASE_URL);
    }
    const url = new URL(isSameList ? first : given);
    url.search = given.search;
    return url;
  }

  private urlWith(parameter: string, value: string): URL {
    const url = new URL(this.first.url);
    url.searchParams.set(parameter, value);
    return url;
  }

  private async doubtAfter({ objects, hasMore, total, size: said }: Page): Promise<string | undefined> {
    const { client, paging: { limit, cursor, after, page, offset } } = this;
    if (total !== undefined && total > this.objects.size) return `it counts ${total} objects and gave ${this.objects.size}`;
    const canTell = this.hasLinkedPage || (hasMore ?? total ?? cursor ?? after ?? page ?? offset) !== undefined;
    if (canTell || objects.length === 0) return undefined;
    const size = said ?? this.first.url.searchParams.get(limit ?? '') ?? this.paging.size;
    if (objects.length === Number(size)) return 'its only page is full';
    if (limit === undefined || size !== undefined) return undefined;
    // The size of a page is not known, so only a request for a larger one shows whether this one was full.
    const larger = await client.request({ ...this.first, url: this.urlWith(limit, String(objects.length + 1)) });
    if (larger.status >= 300 || larger.isAnonymous) return `it answers ${larger.status} when asked for a larger page`;
    return pageIn(client, larger, this.list).objects.length > objects.length ? 'its only page is full' : undefined;
  }

  private failure(what: string, advice: Text): HandlerError {
    return new HandlerError(`The list at ${shown(this.first.url)} ${what}`, { fix: advice });
  }
}
