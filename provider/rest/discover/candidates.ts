import { OpenApiSelection } from '../../settings/rest/spec';
import { DiscoveredType } from '../../schema/discovery';
import { shapeOf } from '../../schema/build-shape';
import { findList } from '../spec/lists';
import { findOperations } from '../spec/operations';
import { typeIn } from '../spec/read';
import { Found, Operation, Spec } from '../spec/spec';

/** A type that loads, before it has a name. */
export interface Candidate extends Omit<DiscoveredType, 'name'> {
  /** Whether its path holds many objects, so that the path's last word is a plural. */
  readonly isCollection: boolean;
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

/** The paths that have DELETE, or GET with PUT or PATCH. */
export function manageablePaths(spec: Spec): Set<string> {
  return new Set(spec.paths.filter((path) => {
    const has = (method: string): boolean => spec.operation(method, path) !== undefined;
    return has('DELETE') || (has('GET') && (has('PUT') || has('PATCH')));
  }));
}

/** The type that `path` gives, or nothing if that would change no manageable path. Throws if the type would not load. */
export function tryPath(spec: Spec, path: string, manageable: ReadonlySet<string>, acceptsLimits: boolean): Candidate | undefined {
  const { inferred, found } = infer(spec, path, acceptsLimits ? CONCESSIONS : []);
  const writes = [found.create, found.update, found.delete].flatMap((operation) => operation?.path ?? []);
  const manages = [...new Set(writes)].filter((written) => manageable.has(written));
  if (manages.length === 0) return undefined;

  const list = findList(spec, inferred, found.itemPath);
  const selection = {
    path,
    create_operation: written(found.create),
    read_operation: written(found.read?.isInList ? list : found.read) ?? inferred.read_operation,
    update_operation: written(found.update) ?? 'none',
    delete_operation: written(found.delete) ?? inferred.delete_operation,
  };
  const { schema, http } = typeIn(spec, selection);
  shapeOf(schema);
  const limits = [
    ...selection.read_operation === 'none' ? ['It has no read, so it has no drift detection and no import.'] : [],
    ...http.delete ? [] : ['It has no delete, so destroy only removes it from state.'],
  ];
  const spelled = { ...selection, ...http.list && { list_operation: written(list) } };
  const isDeprecated = found.create.definition.deprecated === true;
  const canDelete = http.delete !== undefined;
  return { selection: spelled, manages, limits, canDelete, isCollection: found.itemPath.endsWith('}'), isDeprecated };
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
