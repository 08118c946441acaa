import { notesOn } from './report';
import { whyUnfit } from './unfit';
import { OpenApiSelection } from '../../settings/rest/spec';
import { DiscoveredType } from '../../schema/discovery';
import { shapeOf } from '../../schema/build-shape';
import { answersList, takesBody, titleOf } from '../spec/answers';
import { findList } from '../spec/lists';
import { findOperations } from '../spec/operations';
import { membersOf } from '../spec/merge';
import { endsInParameter, firstOperation, outline, pathsLike } from '../spec/path-shapes';
import { onlyUpdates, saysCreates } from '../spec/purpose';
import { typeIn } from '../spec/read';
import { Found, Operation, Spec } from '../spec/spec';

/** A type that loads, before it has a name. */
export interface Candidate extends Omit<DiscoveredType, 'name'> {
  /** The path of one object. */
  readonly itemPath: string;
  /** What the spec calls its create, in lower-case words. */
  readonly title: string;
  /** Whether the spec advises against its create. */
  readonly isDeprecated: boolean;
}

/**
 * The operations that a type may go without, least harmful first. A user must choose these, so they are never inferred from `path` alone.
 */
const CONCESSIONS: readonly Partial<OpenApiSelection>[] = [
  { read_operation: 'none' },
  { delete_operation: 'none' },
];

/** The last segments of paths that change the object above them. */
const EDITS = ['config', 'configuration', 'settings', 'tune', 'update', 'edit'];

/** The paths that have DELETE, or GET with PUT or PATCH, and those of objects that a POST adds to a collection. */
export function manageablePaths(spec: Spec): Set<string> {
  return new Set(spec.paths.filter((path) => {
    const has = (method: string): boolean => spec.operation(method, path) !== undefined;
    if (has('DELETE') || (has('GET') && (has('PUT') || has('PATCH')))) return true;
    const get = spec.operation('GET', path);
    const post = firstOperation(spec, ['POST'], pathsLike(spec, outline(path).replace(/\/\{\}$/, '')));
    if (!get || !post || onlyUpdates(spec, post)) return false;
    const hasItems = spec.paths.some((other) => outline(other).startsWith(`${outline(path)}/{}`));
    return endsInParameter(path) || (!hasItems && (saysCreates(post) || answersList(spec, get)));
  }));
}

/** The type that `path` gives, or nothing if that would change no manageable path. Throws if the type would not load. */
export function tryPath(spec: Spec, path: string, manageable: ReadonlySet<string>, acceptsLimits: boolean): Candidate | undefined {
  const { inferred, found } = infer(spec, path, acceptsLimits ? CONCESSIONS : []);
  const update = found.update ?? updateBelow(spec, found);
  const writes = [found.create, update, found.delete ?? found.read].flatMap((operation) => operation?.path ?? []);
  const manages = [...new Set(writes)].filter((written) => manageable.has(written));
  if (manages.length === 0) return undefined;
  const unfit = whyUnfit(spec, found);
  if (unfit) throw new Error(unfit);

  const list = findList(spec, inferred, found.itemPath);
  const selection = {
    path,
    create_operation: written(found.create),
    read_operation: written(found.read?.isInList ? list : found.read) ?? inferred.read_operation,
    update_operation: written(update) ?? 'none',
    delete_operation: written(found.delete) ?? inferred.delete_operation,
  };
  const type = typeIn(spec, selection);
  const { http } = type;
  const notes = notesOn(type, shapeOf(type.schema), Object.keys(membersOf(spec.response(found.read), spec.root).properties).length > 0);
  const limits = [
    ...selection.read_operation === 'none' ? ['It has no read, so it has no drift detection and no import.'] : [],
    ...http.delete ? [] : ['It has no delete, so destroy only removes it from state.'],
  ];
  const spelled = { ...selection, ...http.list && { list_operation: written(list) } };
  const isDeprecated = found.create.definition.deprecated === true;
  const canDelete = http.delete !== undefined;
  return { selection: spelled, manages, limits, notes, canDelete, itemPath: found.itemPath, title: titleOf(found.create), isDeprecated };
}

/** The one operation, such as `POST /keys/{name}/config`, that changes an object whose own path has no update. */
function updateBelow(spec: Spec, { itemPath, isSingleton }: Found): Operation | undefined {
  const edits = EDITS.map((word) => pathsLike(spec, `${outline(itemPath)}/${word}`))
    .filter((paths) => !firstOperation(spec, ['DELETE'], paths))
    .flatMap((paths) => firstOperation(spec, ['PATCH', 'PUT', 'POST'], paths) ?? []).filter((edit) => takesBody(spec, edit));
  return !isSingleton && edits.length === 1 ? edits[0] : undefined;
}

/** Tries `path` alone, and then each concession. If all fail, it throws the error from `path` alone. */
function infer(spec: Spec, path: string, concessions: typeof CONCESSIONS): { inferred: OpenApiSelection; found: Found } {
  const refusals: unknown[] = [];
  for (const concession of [{}, ...concessions]) {
    const inferred = { path, ...concession };
    try {
      return { inferred, found: findOperations(spec, inferred) };
    } catch (error) {
      refusals.push(error);
    }
  }
  throw refusals[0];
}

function written(operation: Operation | undefined): string | undefined {
  return operation && `${operation.method} ${operation.path}`;
}
