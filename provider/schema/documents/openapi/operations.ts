import { readInList } from './lists';
import { Operation, Spec } from './spec';
import { OpenApiSelection, parametersIn, PATH_PARAMETER } from '../../../core/http';
import { DiagnosticError } from '../../../core/diagnostic';

export interface Found {
  readonly create: Operation;
  readonly read?: Operation;
  readonly update?: Operation;
  readonly delete?: Operation;
  /** The path of one object. Its last parameter is the ID, and the others are parents. */
  readonly itemPath: string;
}

const SUGGESTIONS = 5;

/** Specs name the same parameter differently from path to path. */
const outline = (path: string): string => path.replace(PATH_PARAMETER, '{}').replace(/(\/|\.json)$/, '');

export function findOperations(spec: Spec, selection: OpenApiSelection): Found {
  const collection = outline(selection.path);
  const collections = spec.paths.filter((path) => outline(path) === collection);
  const items = spec.paths.filter((path) => outline(path) === `${collection}/{}`);
  if (collections.length + items.length === 0) throw noSuchPath(spec, selection.path);

  const first = (methods: string[], paths: string[]): Operation | undefined =>
    methods.flatMap((method) => paths.flatMap((path) => spec.operation(method, path) ?? []))[0];
  const choose = (event: 'create' | 'read' | 'update' | 'delete', usual: Operation | undefined): Operation | undefined => {
    const written = selection[`${event}_operation`];
    if (written === undefined) return usual;
    if (written === 'none' && event !== 'create') return undefined;
    const [, method = '', path = ''] = /^(\w+) +(\/.*)$/.exec(written) ?? [];
    return spec.operation(method.toUpperCase(), path)
      ?? refuse(`The spec has no operation "${written}"`, `Write ${option(event)} as a method and a path of the spec: "PUT /pets/{id}".`);
  };

  // Where objects are made under another path, PUT only updates.
  const elsewhere = first(['POST'], spec.paths.filter((path) => outline(path).endsWith(`}${collection}`)));
  const create = choose('create', first(['POST'], collections) ?? (elsewhere ? undefined : first(['PUT'], items))) ?? refuse(
    `Nothing creates an object in ${selection.path}`,
    `It has no POST. Set ${option('create')} to the operation that does${elsewhere ? `, such as "POST ${elsewhere.path}"` : ''}.`,
  );
  const found = {
    read: choose('read', first(['GET'], items)),
    update: choose('update', first(['PATCH', 'PUT', 'POST'], items)),
    delete: choose('delete', first(['DELETE'], items)),
  };
  found.read = readInList(spec, selection, found.read, found.delete ?? found.update);
  for (const event of ['read', 'delete'] as const) {
    if (found[event] || selection[`${event}_operation`] === 'none') continue;
    refuse(`Nothing ${event}s an object in ${selection.path}`, `Set ${option(event)} to the operation that does, or to "none".`);
  }
  const itemPath = (found.read ?? found.delete ?? found.update)?.path ?? `${selection.path}/{id}`;
  for (const operation of [found.read, found.delete]) {
    if (!operation || parametersIn(operation.path).length > parametersIn(selection.path).length) continue;
    refuse(`${operation.method} ${operation.path} does not name one object`, 'Its path must end its parameters with the ID. Name another.');
  }
  return { create, ...found, itemPath };
}

/** For each parameter of a path, its place among those of the item's path, or -1. */
export function placesOf(path: string, itemPath: string): number[] {
  const prefixes = (whole: string): string[] => [...whole.matchAll(PATH_PARAMETER)].map(({ index }) => outline(whole.slice(0, index)));
  const [own, item] = [path, itemPath].map(prefixes);
  return parametersIn(path).map((name, index) => (own[index] === item[index] ? index : parametersIn(itemPath).indexOf(name)));
}

function option(event: string): string {
  return `${event}Operation (${event}_operation)`;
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

function refuse(summary: string, detail: string): never {
  throw new DiagnosticError(summary, detail);
}
