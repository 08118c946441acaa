import { JsonSchema } from '../settings/types';

/** What to tell the users of a deprecated property or type. It is `undefined` for one that is not deprecated. */
export function deprecationOf({ deprecated, 'x-deprecated': text }: JsonSchema): string | undefined {
  if (typeof text === 'string' && text.trim() !== '') return text;
  return deprecated === true || text === true ? 'It may be removed in a later version.' : undefined;
}
