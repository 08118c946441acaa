import { parsePath } from '../../core/paths';
import { Fields, filledText, flag, listOf, numberWhere, objectOf, Reader, refuse, text } from '../../core/readers';

/** The query parameters with which a list operation gives its later pages. */
interface PagingNames {
  /** Takes a token from the previous page. */
  readonly cursor?: string;
  /** Takes the ID of the previous page's last object. */
  readonly after?: string;
  readonly page?: string;
  readonly offset?: string;
  /** Takes the most objects that a page may have. */
  readonly limit?: string;
  /** The path in a response of the value for `cursor`, or of the next page's URL. */
  readonly next?: string;
}

/** See `OpenApiPaging` in the library. */
export interface PagingOption extends PagingNames {
  readonly first?: number;
}

export interface Paging extends PagingNames {
  /** The value of `page` or `offset` that gives the first page, if that is known. */
  readonly first_page?: string;
  /** How many objects a page has at most, if the spec says it. */
  readonly size?: string;
}

/** The fields that only a list operation has. */
export interface ListDetails {
  /** The keys that lead to the array in a response. Default: it is the only array. */
  readonly items?: readonly string[];
  /** The property of a listed object that holds its own ID. Default: `id_property`. */
  readonly id_key?: string;
  readonly paging?: Paging;
  /** The spec gives a listed object fewer properties than one that is read. */
  readonly is_abbreviated?: boolean;
}

const NAMES: Fields<PagingNames> = {
  cursor: filledText, after: filledText, page: filledText, offset: filledText, limit: filledText, next: filledText,
};

export const readPaging: Reader<PagingOption> = (value, path) => {
  const paging = objectOf<PagingOption>({ ...NAMES, first: numberWhere((first) => first === 0 || first === 1, '0 or 1') })(value, path);
  const ways = (['cursor', 'after', 'page', 'offset'] as const).filter((name) => name in paging);
  if (ways.length > 1) refuse(path, `has ${ways.join(' and ')}; keep one`);
  if (paging.first !== undefined && (paging.page ?? paging.offset) === undefined) refuse(path, 'has first, which needs page or offset');
  if (paging.next !== undefined && !parsePath(paging.next)?.length) refuse([...path, 'next'], 'must be a path such as "meta.next"');
  return paging;
};

export const LIST_DETAILS: Fields<ListDetails> = {
  items: listOf(text),
  id_key: filledText,
  is_abbreviated: flag,
  paging: objectOf<Paging>({ ...NAMES, first_page: filledText, size: filledText }),
};

/** A name without its case and punctuation, since APIs write `nextPage`, `next_page` and `Next-Page`. */
export function bareName(name: string): string {
  return name.toLowerCase().replace(/[^a-z\d]/g, '');
}

/** The usual names of the array of items in a list response, and the names of arrays that hold something else. */
export const ITEMS_NAME = /^(data|items|results?|values?|records|entries|content|elements|resources|objects|list)$/;
export const NOT_ITEMS_NAME = /^(errors?|warnings?|messages?|links|included|schemas|facets|sort)$/;
