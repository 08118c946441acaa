import { answerAlike, answersBareValue, takesBody, titleOf } from './answers';
import { endsInParameter, firstOperation, namespaceOf, outline, pathsLike, placesOf, wordsIn } from './path-shapes';
import { Operation, Spec } from './spec';
import { parametersIn } from '../../settings/rest/spec';

/**
 * Finds the GET operations outside the collection that return the object which `create` makes, and whose parent parameters create supplies.
 * If the response of create links to some of them, only those are returned.
 */
export function readsElsewhere(spec: Spec, create: Operation): Operation[] {
  const words = wordsIn(create.path);
  const links = linksOf(spec, create);
  const isNamedAlike = (path: string): boolean => wordsIn(path).at(-1) === words.at(-1) && wordsIn(path).every((it) => words.includes(it));
  const reads = spec.paths.filter((path) => endsInParameter(path) && (links.length > 0 || isNamedAlike(path)))
    .filter((path) => hasKnownParents(create.path, path) && !isAssociation(spec, path) && !isLinkTo(spec, create, path))
    .flatMap((path) => spec.operation('GET', path) ?? []);
  const isLinked = ({ path, definition }: Operation): boolean =>
    links.some((link) => link === definition.operationId || link === `#/paths/${path.replaceAll('~', '~0').replaceAll('/', '~1')}/get`);
  // A response may also link to its parent or its author, so a link alone does not show that it is the same object.
  const alike = reads.filter((read) => answerAlike(spec, create, read));
  const linked = [...alike, ...reads.filter((read) => isNamedAlike(read.path))].filter(isLinked);
  if (linked.length > 0) return [...new Set(linked)];
  return (answersBareValue(spec, create) ? reads : alike).filter((read) => isNamedAlike(read.path));
}

function linksOf(spec: Spec, { definition }: Operation): string[] {
  return Object.entries(spec.resolve(definition.responses)).filter(([status]) => status.startsWith('2'))
    .flatMap(([, response]) => Object.values(spec.resolve(spec.resolve(response).links)).map((link) => spec.resolve(link)))
    .map(({ operationId, operationRef }) => String(operationId ?? operationRef).replace(/%7[BD]/gi, decodeURIComponent));
}

/** A parent that create does not take could name another object than the one that was made. */
function hasKnownParents(createPath: string, itemPath: string): boolean {
  const known = [...placesOf(createPath, itemPath), namespaceOf(createPath, itemPath)?.inItem];
  return parametersIn(itemPath).slice(0, -1).every((_, place) => known.includes(place));
}

/**
 * Whether create only links a parent to an object that has a life of its own at `path`. A read there would not show whether the link
 * exists, and a delete there would remove the object itself.
 */
function isLinkTo(spec: Spec, create: Operation, path: string): boolean {
  if (parametersIn(create.path).length < parametersIn(path).length) return false;
  const has = (method: string, where: string): boolean => firstOperation(spec, [method], pathsLike(spec, where)) !== undefined;
  const isMadeThere = has('POST', outline(path).slice(0, -'/{}'.length));
  if (has('DELETE', `${outline(create.path)}/{}`)) return isMadeThere || has('DELETE', path);
  const title = titleOf(create);
  return !/\b(create|new)s?\b/.test(title) && (isMadeThere || /\b(assign|attach|link|associate)s?\b/.test(title));
}

/** DELETE on such a path removes a link, and leaves the object. */
function isAssociation(spec: Spec, path: string): boolean {
  const put = firstOperation(spec, ['PUT'], pathsLike(spec, path));
  return put !== undefined && !takesBody(spec, put);
}
