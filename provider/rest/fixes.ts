import { Fix, fix, spelled } from '../core/diagnostic';

/* The advice that several messages share. */

/** Advice about the API's URL, which the user of a built provider sets too. */
export function aboutBaseUrl(say: (name: string) => string): Fix {
  return spelled(['baseUrl', 'base_url'], say);
}

export const CHECK_BASE_URL = aboutBaseUrl((name) => `Check ${name}.`);
export const CHECK_LIST = fix('definition', 'Check listOperation (list_operation).');
