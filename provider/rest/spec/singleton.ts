import { answersList, answersNothing, fieldsOf, takesBody, titleOf } from './answers';
import { choose, option, refuse, refuseMissing } from './choice';
import { membersOf } from './merge';
import { endsInParameter, firstOperation, outline, pathsLike } from './path-shapes';
import { canRepeat, saysUpserts } from './purpose';
import { Found, Operation, Spec } from './spec';
import { OpenApiSelection, parametersIn } from '../../settings/rest/spec';
import { flatten } from '../../schema/flatten';

/** The operations of a path that holds one object with no ID of its own, such as settings. Undefined for any other path. */
export function findSingleton(spec: Spec, selection: OpenApiSelection): Found | undefined {
  if (!isSingleton(spec, selection)) return undefined;
  const at = (...methods: string[]): Operation | undefined => firstOperation(spec, methods, pathsLike(spec, selection.path));
  const create = choose(spec, selection, 'create', at('DELETE') ? at('POST', 'PUT', 'PATCH') : at('PUT', 'PATCH'));
  if (!create) return undefined;
  const remove = choose(spec, selection, 'delete', at('DELETE'));
  if (remove && selection.delete_body === undefined && removesWhatWasAdded(spec, create, remove)) {
    if (selection.read_operation !== 'none') {
      refuse(`Nothing reads an object in ${selection.path}`, `No path identifies a single object. Set ${option('read')} to "none" to `
      + 'manage objects without drift detection.');
    }
    return { create, delete: remove, itemPath: `${create.path}/{id}`, isSingleton: true, isNamedByBody: true };
  }
  const get = at('GET');
  const read = choose(spec, selection, 'read', get);
  const unfit = (reason: string): never =>
    refuse(`${selection.path} does not hold one object`, `${reason} Set path to another one, or write a handler for this type.`);
  if (holdsList(spec, get, create)) unfit('Its GET returns a list, and no path identifies a single item of that list.');
  if (create.method === 'POST' && addsOneOfMany(spec, get, create)) {
    unfit('Its POST adds one of many objects, and no path '
      + 'identifies the new object.');
  }
  if (remove && takesBody(spec, remove) && selection.delete_body === undefined) {
    refuse(`${remove.method} ${remove.path} takes a body that says what to remove`, 'Set deleteBody (delete_body) to that body.');
  }
  if (get && answersNothing(spec, get) && takesBody(spec, create) && (!remove || create.method === 'POST')) {
    unfit(`Its ${create.method} starts an action, and leaves no object that can be read.`);
  }
  if (!read && selection.read_operation !== 'none') refuseMissing('read', selection);
  const isRepeatable = create.method === 'POST' && saysUpserts(create) && canRepeat(spec, create);
  const update = choose(spec, selection, 'update', at('PATCH', 'PUT') ?? (isRepeatable ? create : undefined));
  for (const [event, operation] of [['create', create], ['read', read], ['update', update], ['delete', remove]] as const) {
    if (!operation || parametersIn(operation.path).length === parametersIn(selection.path).length) continue;
    refuse(`${operation.method} ${operation.path} has other parameters than ${selection.path}`, `Set ${option(event)} to another one.`);
  }
  return { create, read, update, delete: remove, itemPath: create.path, isSingleton: true };
}

/** POST adds something to a set, and DELETE on the same path takes the same values to remove it. */
function removesWhatWasAdded(spec: Spec, create: Operation, remove: Operation): boolean {
  if (create.method !== 'POST' || remove.path !== create.path || !/\b(add|create|request)s?\b/.test(titleOf(create))) return false;
  const [added, removed] = [create, remove].map((operation) => fieldsOf(spec, operation));
  return removed.length > 0 && removed.every((name) => added.includes(name));
}

/** Some specs describe a single object as a list. That is the case when the write operation takes the properties of one item. */
function holdsList(spec: Spec, read: Operation | undefined, write: Operation): boolean {
  if (!read || !answersList(spec, read)) return false;
  const item = membersOf(flatten(spec.response(read), spec.root).keywords.items, spec.root).properties;
  const sent = fieldsOf(spec, write);
  return write.method !== 'PATCH' || sent.length === 0 || !sent.every((name) => Object.hasOwn(item, name));
}

/**
 * Whether POST adds one of many objects, in which case a DELETE on the same path would remove them all. It does not if read shows what was
 * sent, or if the response has no ID and read returns no list.
 */
function addsOneOfMany(spec: Spec, read: Operation | undefined, create: Operation): boolean {
  const [shown, made] = [read, create].map((operation) => membersOf(spec.response(operation), spec.root).properties);
  if (fieldsOf(spec, create).some((name) => Object.hasOwn(shown, name))) return false;
  return Object.hasOwn(made, 'id') || Object.values(shown).some((schema) => flatten(schema, spec.root).keywords.type === 'array');
}

function isSingleton(spec: Spec, selection: OpenApiSelection): boolean {
  const { path } = selection;
  const has = (method: string, where = path): boolean => firstOperation(spec, [method], pathsLike(spec, where)) !== undefined;
  const [create, read, update, remove] = (['create', 'read', 'update', 'delete'] as const).map((event) => choose(spec, selection, event));
  const isHere = (operation?: Operation): boolean => operation !== undefined && outline(operation.path) === outline(path);
  if (endsInParameter(path)) {
    // An object that can only be edited is there before Terraform, and stays after it.
    const isKept = selection.delete_operation === 'none' || (!remove && !has('DELETE'));
    const isMade = has('PUT') || has('POST') || has('POST', outline(path).slice(0, -3));
    return isKept && has('GET') && (create ? isHere(create) && create.method === 'PATCH' : has('PATCH') && !isMade);
  }
  const item = `${outline(path)}/{}`;
  const isBelow = (operation?: Operation): boolean =>
    operation !== undefined && !isHere(operation) && parametersIn(operation.path).length > parametersIn(path).length;
  if ([create, read, update, remove].some(isBelow)) return false;
  const [post, removal] = ['POST', 'DELETE'].map((method) => firstOperation(spec, [method], pathsLike(spec, path)));
  const isSet = post && removal && !has('DELETE', item) && selection.read_operation === 'none' && selection.delete_operation !== 'none';
  if (isSet && removesWhatWasAdded(spec, post, removal)) return true;
  if (post && pathsLike(spec, item).length > 0 && (create?.method ?? 'POST') === 'POST') return false;
  if ([read, update, remove].some(isHere)) return true;
  if ([read, remove].some((operation) => operation && endsInParameter(operation.path))) return false;
  if (!create && has('PUT', item) && (has('GET', item) || selection.read_operation === 'none')) return false;
  if ((post ?? create) && selection.read_operation === 'none' && selection.delete_operation === 'none') return false;
  return has('PUT') || has('PATCH') || (has('POST') && has('DELETE'));
}
