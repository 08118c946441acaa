import LinkHeader from 'http-link-header';
import { CHECK_LIST } from '../fixes';
import { Client } from '../client/client';
import { valueNamed } from '../jobs/status';
import { Incoming, shown } from '../client/messages';
import { bareName, ITEMS_NAME, ListDetails, NOT_ITEMS_NAME } from '../../settings/rest/lists';
import { messageOf } from '../../core/diagnostic';
import { idText, isJsonObject, Json, JsonObject } from '../../core/json';
import { HandlerError } from '../../handlers/handler';

/** One response of a list operation, and what it says about the rest of the list. */
export interface Page {
  readonly objects: readonly JsonObject[];
  /** The pointer to the next page (a URL, a cursor or a number), and the normalised name of the field that held it. */
  readonly next?: { readonly name: string; readonly value: string };
  readonly hasMore?: boolean;
  /** The number of objects in the whole list. */
  readonly total?: number;
  /** The most objects that this page could have had. */
  readonly size?: number;
}

interface Leaf {
  /** The bare names of the keys that lead to it. */
  readonly keys: readonly string[];
  readonly value: Json;
}

const MAX_DEPTH = 3;
const NEXT = /^(x|odata)?next(page)?(url|uri|link|href|cursor|token|marker|offset|number|key|recordsurl)?$/;
const CURSOR = /^((end|after)?cursor|after|continue|continuation(token)?|(page|pagination)token)$/;
const MORE = /^(x?has(more|next)(pages?|items|results)?|more|(is)?truncated)$/;
const LAST = /^(islast(page)?|last)$/;
const TOTAL = /^x?total(count|items|results|elements|records|entries|size)?$/;
const SIZE = /^x?(limit|perpage|pagesize|maxresults)$/;
const ABOUT_PAGES = /^(kind|etag|object|count|size|limit|offset|page|perpage|pagesize|meta|metadata|links|paging|pagination)$/;

export function pageIn(client: Client, response: Incoming, list: ListDetails): Page {
  const body = response.status === 204 ? [] : client.json(response);
  const objects = response.status === 202 ? undefined : arrayIn(body, list.items);
  if (!objects?.every(isJsonObject)) {
    throw new HandlerError(`The response from ${shown(response.url)} holds no list of objects`, {
      fix: [client.excerpt(response), CHECK_LIST],
    });
  }
  const headers = Object.entries(response.headers).map(([name, value]) => ({ keys: [bareName(name)], value: String(value) }));
  const leaves = [...linksIn(response), ...leavesIn(body, []), ...headers];
  const named = (pattern: RegExp): Leaf[] => leaves.filter(({ keys }) => pattern.test(keys.at(-1) ?? ''));
  const flag = (pattern: RegExp): boolean | undefined => named(pattern).map(({ value }) => value).find((it) => typeof it === 'boolean');

  const inner = named(/^(href|url|uri|link|after|cursor|token|offset|page)$/).filter(({ keys }) => NEXT.test(keys.at(-2) ?? ''));
  const { next: path, cursor } = list.paging ?? {};
  const chosen = path !== undefined && [{ keys: ['cursor'], value: (isJsonObject(body) ? valueNamed(body, path) : null) ?? null }];
  const nexts = chosen || [...named(NEXT), ...inner];
  // If the response has a field for the next page, even a null one, a plain `cursor` field only repeats the cursor that was sent.
  const pointers = nexts.length > 0 ? nexts : [...named(CURSOR), ...cursor ? named(new RegExp(`^(next)?${bareName(cursor)}$`)) : []];
  const given = pointers.flatMap(({ keys, value }) => (idText(value) ? [{ name: keys.at(-1) ?? '', value: String(value) }] : []));
  const isLast = flag(LAST);
  const said = flag(MORE) ?? flag(NEXT) ?? (isLast === undefined ? undefined : !isLast);
  const number = (pattern: RegExp): number | undefined =>
    named(pattern).map(({ value }) => idText(value) ?? '').filter((text) => /^\d+$/.test(text)).map(Number)[0];
  return {
    objects,
    next: given.find(({ value }) => /^https?:\/\//.test(value)) ?? given[0],
    hasMore: said ?? (nexts.length > 0 ? given.length > 0 : undefined),
    total: number(TOTAL),
    size: number(SIZE),
  };
}

/** Servers write an empty list as `null` too, or leave it out of an envelope that then has nothing else to say. */
function arrayIn(body: Json, keys: readonly string[] | undefined): Json[] | undefined {
  if (Array.isArray(body)) return body;
  if (body === null) return [];
  if (!isJsonObject(body) || body.ok === false || body.success === false || body.error) return undefined;
  if (Array.isArray(body.errors) && body.errors.length > 0) return undefined;
  if (keys?.length) {
    if (keys[0] in body) return arrayIn(body[keys[0]], keys.slice(1));
    return Object.keys(body).map(bareName).every((name) => [ABOUT_PAGES, TOTAL, NEXT, MORE].some((it) => it.test(name))) ? [] : undefined;
  }
  const arrays = Object.keys(body).filter((name) => Array.isArray(body[name]) && !NOT_ITEMS_NAME.test(bareName(name)));
  const likely = arrays.length === 1 ? arrays : arrays.filter((name) => ITEMS_NAME.test(bareName(name)));
  return likely.length === 1 ? body[likely[0]] as Json[] : undefined;
}

function leavesIn(value: Json, keys: readonly string[]): Leaf[] {
  if (Array.isArray(value)) {
    const links = keys.at(-1)?.startsWith('link') ? value.filter(isJsonObject) : [];
    return links.filter(({ rel }) => rel === 'next').map(({ href }) => ({ keys: ['nexturl'], value: href ?? null }));
  }
  if (!isJsonObject(value)) return [{ keys, value }];
  return keys.length === MAX_DEPTH ? [] : Object.entries(value).flatMap(([name, inner]) => leavesIn(inner, [...keys, bareName(name)]));
}

/** The next page in a `Link` header (RFC 8288). It is null if the header names only an earlier page. */
function linksIn({ headers, url }: Incoming): Leaf[] {
  try {
    // The parser takes the next link for a parameter's name if there is a space before the comma, or a parameter without a value.
    const links = LinkHeader.parse(String(headers.link ?? '').replace(/"\s+,/g, '",'));
    if (links.refs.some((link) => Object.keys(link).some((name) => name.includes('<')))) throw new Error('A parameter has no value');
    const [next] = links.rel('next');
    return next || links.has('rel', 'prev') || links.has('rel', 'previous') ? [{ keys: ['nexturl'], value: next?.uri ?? null }] : [];
  } catch (error) {
    throw new HandlerError(`The Link header from ${shown(url)} cannot be read, so the list may be incomplete: ${messageOf(error)}`, {
      fix: CHECK_LIST,
    });
  }
}
