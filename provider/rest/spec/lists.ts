import { Draft } from './draft';
import { membersOf } from './merge';
import { pagingOf } from './paging';
import { outline } from './path-shapes';
import { Operation, Spec } from './spec';
import { DiagnosticError } from '../../core/diagnostic';
import { parsePath } from '../../core/paths';
import { HttpOperations, OpenApiSelection, parametersIn, PATH_PARAMETER } from '../../settings/rest/spec';
import { bareName, ITEMS_NAME, NOT_ITEMS_NAME } from '../../settings/rest/lists';
import { flatten } from '../../schema/flatten';

interface FoundList extends Operation {
  /** The keys that lead to the array, if the spec describes the response. */
  readonly items?: readonly string[];
  /** The schema of one listed object. */
  readonly item?: unknown;
}

const OPTION = 'listOperation (list_operation)';
const MAX_ENVELOPE_DEPTH = 2;

/** The operation that `listOperation` names, or else a GET that gives an array, on the collection or just above an object's path. */
export function findList(spec: Spec, selection: OpenApiSelection, itemPath: string | undefined): FoundList | undefined {
  const written = selection.list_operation;
  if (written === 'none') return undefined;
  if (written !== undefined) {
    const operation = spec.operation('GET', /^GET +(\/.*)$/i.exec(written)?.[1] ?? '');
    if (operation) return { ...operation, ...arrayIn(spec, operation) };
    throw new DiagnosticError(`The spec has no GET operation "${written}"`, `Write ${OPTION} as GET and a path of the spec, or as "none".`);
  }
  if (itemPath === undefined || !outline(itemPath).endsWith('/{}')) return undefined;
  for (const wanted of [selection.path, itemPath].map((path) => outline(path).replace(/\/\{\}$/, ''))) {
    for (const path of spec.paths.filter((other) => outline(other) === wanted)) {
      const operation = spec.operation('GET', path);
      const array = operation && arrayIn(spec, operation);
      if (array) return { ...operation, ...array };
    }
  }
  return undefined;
}

/**
 * Returns the read operation. If there is none, or if it is the list, it returns a stand-in for the GET that the object's path lacks, which
 * responds with a listed object. `item` is another operation on that path.
 */
export function readInList(spec: Spec, selection: OpenApiSelection, read?: Operation, item?: Operation): Operation | undefined {
  if (!item || selection.read_operation === 'none') return read;
  const list = findList(spec, selection, item.path);
  if (!list || (read && read.path !== list.path) || parametersIn(item.path).length !== parametersIn(list.path).length + 1) return read;
  const definition = { parameters: spec.parameters(item, 'path'), responses: { 200: { schema: list.item } } };
  return { method: 'GET', path: item.path, definition, isInList: true };
}

/** Adds the list to a type's operations, and marks a name that fills the ID as its key. */
export function withList({ spec, selection, found, bodies, properties }: Draft, http: HttpOperations): HttpOperations {
  const list = findList(spec, selection, found.itemPath);
  if (!list && selection.paging) {
    throw new DiagnosticError(`${selection.path} has paging, but no list`, `Set ${OPTION}, or remove paging.`);
  }
  if (!list || found.isSingleton) return http;
  const isRead = found.read?.isInList;
  const path = pathOf(list, (['create', 'read', 'delete'] as const).map((event) => [found[event], http[event]?.path]));
  const listed = namesIn(spec, list, http);
  const idKey = http.id_holder === undefined ? idKeyOf(listed, http) : http.id_property;
  if (path === undefined || idKey === undefined) {
    if (selection.list_operation === undefined && !isRead && !selection.paging) return http;
    throw new DiagnosticError(
      `GET ${list.path} ${path === undefined ? 'has a parameter that no attribute fills' : 'gives no property that is known to be the ID'}`,
      `Set ${path === undefined ? '' : 'idProperty (id_property), or '}${OPTION} to another operation`
      + `${isRead ? ', or readOperation (read_operation) to "none"' : ''}.`,
    );
  }
  const name = http.id_property === 'id' ? http.id_alias : http.id_property;
  if (name !== undefined && properties[name] && !properties[name].readOnly && !properties[name].writeOnly) {
    properties[name] = { 'x-key': true, ...properties[name] };
  }
  for (const scope of parametersIn(path).filter((other) => properties[other]?.writeOnly)) {
    properties[scope] = { ...properties[scope], 'x-list-scope': true };
  }
  const isAbbreviated = listed.length > 0 && Object.keys(bodies.read).some((own) => own in properties && !listed.includes(own));
  const paging = pagingOf(spec, list, selection.paging);
  return {
    ...http,
    read: http.read && isRead ? { ...http.read, in_list: true } : http.read,
    list: { method: 'GET', path, items: list.items, id_key: idKey, paging, ...isAbbreviated && { is_abbreviated: true } },
  };
}

/**
 * Returns the list's path with its parameters renamed as the type names them. Each is matched to the parameter of another operation that
 * has the same path prefix, or else the same name. `described` pairs operations of the spec with the type's paths for them.
 */
function pathOf(list: Operation, described: readonly (readonly [Operation | undefined, string | undefined])[]): string | undefined {
  const known = described.flatMap(([operation, path]) => (!operation || path === undefined
    ? []
    : [
        ...operation.path.matchAll(PATH_PARAMETER),
      ].map(({ 1: name, index }, place) => ({ name, prefix: outline(operation.path.slice(0, index)), own: parametersIn(path)[place] }))));
  const path = list.path.replace(/#.*/, '').replace(PATH_PARAMETER, (_, name: string, index: number) => {
    const same = known.find(({ prefix }) => prefix === outline(list.path.slice(0, index))) ?? known.find((other) => other.name === name);
    return `{${same?.own ?? 'id'}}`;
  });
  return parametersIn(path).includes('id') ? undefined : path;
}

/** The properties of a listed object. */
function namesIn(spec: Spec, list: FoundList, { id_property: idProperty = 'id', response_key: key }: HttpOperations): string[] {
  const outer = membersOf(list.item, spec.root).properties;
  const isWrapped = key !== undefined && key in outer && !(idProperty in outer);
  return Object.keys(isWrapped ? membersOf(outer[key], spec.root).properties : outer);
}

/** A path's `{secret_name}` is a listed object's `name`, and its `{username}` may be `login`. */
function idKeyOf(names: readonly string[], { id_property: idProperty = 'id' }: HttpOperations): string | undefined {
  if (names.length === 0 || names.includes(idProperty) || names.includes(String(parsePath(idProperty)?.[0]))) return idProperty;
  const wanted = bareName(idProperty);
  const among = (pattern: RegExp): string[] => names.filter((name) => pattern.test(bareName(name)));
  const candidates = [
    names.filter((name) => bareName(name) === wanted),
    /^(user(name)?|login|collaborator|member)$/.test(wanted) ? among(/^(login|username)$/) : [],
    among(/^(id|name|key|slug|number|code)$/).filter((name) => wanted.endsWith(bareName(name))),
    /(id|number)$/.test(wanted) ? [] : among(/^(name|key|slug)$/),
  ].find((group) => group.length > 0);
  return candidates?.length === 1 ? candidates[0] : undefined;
}

function arrayIn(spec: Spec, operation: Operation): Pick<FoundList, 'items' | 'item'> | undefined {
  const search = (schema: unknown, items: string[]): { items: string[]; item: unknown }[] => {
    const { keywords } = flatten(schema, spec.root);
    if (keywords.items !== undefined) {
      const type = [flatten(keywords.items, spec.root).keywords.type ?? 'object'].flat();
      return type.includes('object') ? [{ items, item: keywords.items }] : [];
    }
    if (items.length === MAX_ENVELOPE_DEPTH) return [];
    return Object.entries(membersOf(schema, spec.root).properties).filter(([name]) => !NOT_ITEMS_NAME.test(bareName(name)))
      .flatMap(([name, inner]) => search(inner, [...items, name]));
  };
  const arrays = search(spec.response(operation), []);
  const named = (test: (name: string) => boolean): typeof arrays => arrays.filter(({ items }) => test(bareName(items.at(-1) ?? '')));
  const collection = bareName(outline(operation.path).split('/').at(-1) ?? '');
  return [arrays, named((name) => name === collection), named((name) => ITEMS_NAME.test(name))].find(({ length }) => length === 1)?.[0];
}
