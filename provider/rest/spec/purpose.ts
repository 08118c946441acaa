import { answersList, statusesOf, takesBody, titleOf } from './answers';
import { membersOf } from './merge';
import { requestOf } from './request';
import { Operation, Spec } from './spec';
import { flatten } from '../../schema/flatten';

/* What a write is for, by the spec's own words and statuses. */

const CREATES = /\b(create|add|new)s?\b/;
const STARTS = /\b(enable|register|install)s?\b/;
const WRITES = /\b(write|upsert|overwrite|set|save|store|configure)s?\b/;
const UPDATES = /\b(update|replace|edit|modify|modifie|change|rename)s?\b/;
const EITHER = /\b(creat\w*|adds?)\b[^.]*\bor (update|replace|overwrite)|\b(update|replace)s?\b[^.]*\bor (create|add)|\bupsert/i;

export function saysCreates(operation: Operation): boolean {
  return CREATES.test(titleOf(operation));
}

/** Whether it says that it writes the object, whether or not that exists. */
export function saysUpserts(operation: Operation): boolean {
  const title = titleOf(operation);
  return EITHER.test(String(operation.definition.description)) || (saysCreates(operation) ? UPDATES.test(title) : WRITES.test(title));
}

/** Whether nothing shows that it can make an object, and it says that it changes one. */
export function onlyUpdates(spec: Spec, operation: Operation): boolean {
  const mayCreate = saysCreates(operation) || saysUpserts(operation) || statusesOf(spec, operation).includes('201')
    || /\bcreate[sd]?\b/i.test(String(operation.definition.description));
  return !mayCreate && UPDATES.test(titleOf(operation));
}

/** Whether a POST that has created the object at its path can be sent again to change it. */
export function canRepeat(spec: Spec, post: Operation): boolean {
  if (!takesBody(spec, post)) return false;
  const onlyCreates = saysCreates(post) || STARTS.test(titleOf(post)) || statusesOf(spec, post).some((it) => it === '201' || it === '409');
  return saysUpserts(post) || !onlyCreates;
}

/** Whether a POST on an item's path may make that item. It may as well be an action, or change an object that the server has named. */
export function mayCreateItem(spec: Spec, post: Operation, isNamedByUser: boolean): boolean {
  if (saysUpserts(post) || STARTS.test(titleOf(post))) return true;
  return isNamedByUser && takesBody(spec, post) && !statusesOf(spec, post).includes('404');
}

/** Whether a POST makes several objects at once. */
export function isBulk(spec: Spec, post: Operation): boolean {
  if (/\b(bulk|batch|multiple|many)\b/.test(titleOf(post))) return true;
  const body = requestOf(spec, post)?.schema;
  const isList = (schema: unknown): boolean => flatten(schema, spec.root).keywords.type === 'array';
  return isList(body) || (answersList(spec, post) && Object.values(membersOf(body, spec.root).properties).some(isList));
}
