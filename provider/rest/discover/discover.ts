import { connectionOf } from './connection';
import { typeNames } from './names';
import { Candidate, manageablePaths, tryPath } from './candidates';
import { plainReason } from './unfit';
import { messageOf } from '../../core/diagnostic';
import { Discovery } from '../../schema/discovery';
import { readSpec } from '../spec/spec';

const LAST_PARAMETER = /\/\{[^{}]+\}(\/|\.json)?$/;

/** A type for everything in a spec that can be managed. `baseUrl` takes the place of the spec's own. */
export function discoverTypes(file: string, baseUrl?: string): Discovery {
  const spec = readSpec(file);
  const manageable = manageablePaths(spec);
  const ownPaths = (path: string): string[] => [path.replace(LAST_PARAMETER, '') || '/', path];
  const posts = spec.paths.filter((path) => spec.operation('POST', path));
  const found = new Map<string, Candidate>();
  const refusals = new Map<string, string>();
  const managed = new Set<string>();

  const attempt = (path: string, acceptsLimits: boolean): void => {
    try {
      const candidate = tryPath(spec, path, manageable, acceptsLimits);
      if (!candidate || (acceptsLimits ? candidate.manages.every((other) => managed.has(other)) : candidate.isDeprecated)) return;
      const { create_operation: create = path } = candidate.selection;
      if (!found.has(create)) found.set(create, candidate);
      found.get(create)?.manages.forEach((other) => managed.add(other));
    } catch (error) {
      refusals.set(path, messageOf(error).replace(/\n+/, '. ').replace(/\s+/g, ' '));
    }
  };
  for (const path of new Set([...[...manageable].flatMap(ownPaths), ...posts])) attempt(path, false);
  // A type that is deprecated, or lacks read or delete, is offered only for a path that has no other.
  for (const path of manageable) {
    for (const own of ownPaths(path)) if (!managed.has(path)) attempt(own, true);
  }

  const candidates = [...found.values()];
  const names = typeNames(candidates);
  return {
    ...connectionOf(spec, baseUrl),
    types: candidates
      .map(({ selection, manages, canDelete, limits, notes }, at) => ({ name: names[at], selection, manages, canDelete, limits, notes }))
      .sort((first, second) => (first.name < second.name ? -1 : 1)),
    manageablePaths: manageable.size,
    leftOut: [...manageable].filter((path) => !managed.has(path)).map((path) => ({
      path,
      reason: plainReason(spec, path, managed) ?? ownPaths(path).map((own) => refusals.get(own)).find(Boolean)
        ?? 'No operation is known to create what this path names.',
    })),
  };
}
