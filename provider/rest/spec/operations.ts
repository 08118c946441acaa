import { answersList, fieldsOf, statusesOf } from './answers';
import { choose, option, refuse, refuseMissing } from './choice';
import { readsElsewhere } from './elsewhere';
import { readInList } from './lists';
import { endsInParameter, firstOperation, outline, pathsLike, placesOf } from './path-shapes';
import { canRepeat, isBulk, mayCreateItem, saysCreates, saysUpserts } from './purpose';
import { findSingleton } from './singleton';
import { Found, Operation, Spec } from './spec';
import { OpenApiSelection, parametersIn } from '../../settings/rest/spec';
import { DiagnosticError } from '../../core/diagnostic';

const SUGGESTIONS = 5;
/** A path parameter that the server is likely to choose. */
const SERVER_ID = /((^|[_-])(u?u?id|[gs]id|pk|number|index)|[a-z](Id|ID|Sid|Uuid|Number))$|^(Id|ID|Sid)$/;

export function findOperations(spec: Spec, selection: OpenApiSelection): Found {
  if ([selection.path, `${outline(selection.path)}/{}`].every((path) => pathsLike(spec, path).length === 0)) {
    throw noSuchPath(spec, selection.path);
  }
  return findSingleton(spec, selection) ?? findCollection(spec, selection);
}

function findCollection(spec: Spec, selection: OpenApiSelection): Found {
  const collection = collectionOf(spec, selection);
  const items = pathsLike(spec, `${outline(collection)}/{}`);
  const create = findCreate(spec, selection, collection, items);
  const hasOwn = (method: string): boolean => firstOperation(spec, [method], items) !== undefined;
  const written = choose(spec, selection, 'read');
  const isSought = !hasOwn('GET') && selection.read_operation === undefined && !items.includes(create.path);
  const get = written ?? choose(spec, selection, 'read', isSought ? readElsewhere(spec, create) : firstOperation(spec, ['GET'], items));
  // Prefer the collection's own operations. For example, `/admin/users/{name}` changes the object that `/users/{name}` reads.
  const homes = get && !written && !hasOwn('DELETE') ? [items, pathsLike(spec, get.path)] : [items];
  const usual = (...methods: string[]): Operation | undefined => homes.map((paths) => firstOperation(spec, methods, paths)).find(Boolean);
  const isPosted = create.method === 'POST' && items.includes(create.path);
  const usualUpdate = isPosted ? updateBeside(spec, create, usual('PATCH', 'PUT')) : usual('PATCH', 'PUT', 'POST');
  const update = choose(spec, selection, 'update', usualUpdate);
  const remove = choose(spec, selection, 'delete', usual('DELETE'));
  const read = readInList(spec, selection, get, remove ?? update);

  if (!read && selection.read_operation !== 'none') refuseMissing('read', selection);
  if (!remove && selection.delete_operation !== 'none' && selection.delete_body === undefined) refuseMissing('delete', selection);
  for (const operation of [read, remove]) {
    if (!operation || namesOneObject(operation, collection)) continue;
    refuse(`${operation.method} ${operation.path} does not name one object`, 'The last parameter of its path must be the ID of the '
    + 'object. Name another operation.');
  }
  const [first, second] = [read, remove, update].flatMap((operation) => operation?.path ?? []);
  const isLonger = isSought && second !== undefined && parametersIn(second).length > parametersIn(first).length;
  const itemPath = (isLonger || (written && items.includes(second) && isShortcut(first, second)) ? second : first) ?? `${collection}/{id}`;
  const isNamed = items.includes(create.path) || selection.id_property !== undefined || spec.givesLocation(create);
  if (!isNamed && answersList(spec, create) && (!read || read.isInList)) {
    refuse(`${create.method} ${create.path} answers with a list, and not with one new object`, `Set ${option('create')} to another one.`);
  }
  return { create, read, update, delete: remove, itemPath };
}

/** The update of an object that a POST on its own path creates. A POST that writes it whole can also remove what a PATCH would keep. */
function updateBeside(spec: Spec, post: Operation, other: Operation | undefined): Operation | undefined {
  if (!canRepeat(spec, post)) return other;
  const isCovered = other?.method === 'PATCH' && saysUpserts(post)
    && fieldsOf(spec, other).every((name) => fieldsOf(spec, post).includes(name));
  return isCovered ? post : other ?? post;
}

function isShortcut(path: string, itemPath: string): boolean {
  return parametersIn(path).length < parametersIn(itemPath).length;
}

/** A parameter that the collection has too is a parent. */
function namesOneObject({ path }: Operation, collection: string): boolean {
  if (!isShortcut(path, `${collection}/{id}`)) return true;
  const last = parametersIn(path).length - 1;
  return endsInParameter(path) && !placesOf(collection, path).includes(last);
}

/** `path` may be that of the item, where PUT or POST creates it. */
function collectionOf(spec: Spec, { path, read_operation: read, delete_operation: remove }: OpenApiSelection): string {
  const has = (method: string): boolean => firstOperation(spec, [method], pathsLike(spec, path)) !== undefined;
  const hasItems = pathsLike(spec, `${outline(path)}/{}`).length > 0;
  const isCollection = hasItems ? has('POST') || !has('PUT') : has('POST') && !has('DELETE') && !has('GET');
  const isUnread = read === 'none' && remove === 'none' && has('POST');
  return !endsInParameter(path) || isCollection || isUnread ? path : path.replace(/\/\{[^{}]+\}(\/|\.json)?$/, '');
}

function findCreate(spec: Spec, selection: OpenApiSelection, collection: string, items: string[]): Operation {
  // Where objects are made under another path, PUT only updates.
  const elsewhere = firstOperation(spec, ['POST'], spec.paths.filter((path) => outline(path).endsWith(`}${outline(collection)}`)));
  const post = firstOperation(spec, ['POST'], pathsLike(spec, collection));
  const offered = createOnItem(spec, items, post !== undefined);
  const onItem = !elsewhere || (offered?.method === 'POST' && saysCreates(offered)) ? offered : undefined;
  const isAsked = onItem && ((collection !== selection.path && onItem.method === 'POST') || (post && isBulk(spec, post)));
  return choose(spec, selection, 'create', isAsked ? onItem : post ?? onItem) ?? refuse(
    `Nothing creates an object in ${selection.path}`,
    `The spec shows no operation that does. If there is one, set ${option('create')} to it`
    + `${elsewhere ? `, such as "POST ${elsewhere.path}"` : ''}.`,
  );
}

/** Where the collection has a POST too, the one on an item must say that it creates. */
function createOnItem(spec: Spec, items: string[], hasOther: boolean): Operation | undefined {
  const [put, post] = ['PUT', 'POST'].map((method) => firstOperation(spec, [method], items));
  const bySummary = [put, post].find((operation) => operation && saysCreates(operation));
  const declared = bySummary ?? [put, post].find((operation) => operation && statusesOf(spec, operation).includes('201')) ?? put;
  if (declared ?? (hasOther || !firstOperation(spec, ['DELETE'], items))) return declared;
  return post && mayCreateItem(spec, post, !SERVER_ID.test(parametersIn(post.path).at(-1) ?? '')) ? post : undefined;
}

function readElsewhere(spec: Spec, create: Operation): Operation | undefined {
  const all = readsElsewhere(spec, create);
  const removable = all.filter(({ path }) => firstOperation(spec, ['DELETE'], pathsLike(spec, path)));
  const reads = removable.length > 0 ? removable : all;
  return reads.length <= 1
    ? reads[0]
    : refuse(
        `Several paths may hold what ${create.method} ${create.path} makes`,
        `Set ${option('read')} to one of ${reads.map(({ path }) => `"GET ${path}"`).join(', ')}, and name its update and delete too.`,
      );
}

function noSuchPath(spec: Spec, wanted: string): DiagnosticError {
  const word = wanted.split('/').filter((segment) => /^[^{]/.test(segment)).at(-1)?.replace(/s$/, '') ?? '';
  const candidates = spec.paths.filter((path) => spec.operation('POST', path));
  const alike = candidates.filter((path) => path.includes(word));
  const examples = (alike.length > 0 ? alike : candidates).slice(0, SUGGESTIONS).join(', ');
  return new DiagnosticError(
    `The spec has no path ${wanted}`,
    `Set path to a collection as the spec writes it${examples && `: ${examples}`}.`,
  );
}
