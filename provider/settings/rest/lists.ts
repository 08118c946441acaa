import { Fields, filledText, listOf, objectOf, text } from '../../core/readers';

/** The query parameters with which a list operation gives its later pages. */
export interface Paging {
  /** Takes a token from the previous page. */
  readonly cursor?: string;
  /** Takes the ID of the previous page's last object. */
  readonly after?: string;
  readonly page?: string;
  /** The number of the page that comes without `page`, if the spec says it. */
  readonly first_page?: string;
  readonly offset?: string;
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
}

export const LIST_DETAILS: Fields<ListDetails> = {
  items: listOf(text),
  id_key: filledText,
  paging: objectOf<Paging>({
    cursor: filledText, after: filledText, page: filledText, first_page: filledText, offset: filledText, size: filledText,
  }),
};

/** A name without its case and punctuation, since APIs write `nextPage`, `next_page` and `Next-Page`. */
export function bareName(name: string): string {
  return name.toLowerCase().replace(/[^a-z\d]/g, '');
}

/** The usual names of the array of items in a list response, and the names of arrays that hold something else. */
export const ITEMS_NAME = /^(data|items|results?|values?|records|entries|content|elements|resources|objects|list)$/;
export const NOT_ITEMS_NAME = /^(errors?|warnings?|messages?|links|included|schemas|facets|sort)$/;
