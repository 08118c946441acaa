import { Operation, Spec } from './spec';
import { DiagnosticError } from '../../core/diagnostic';
import { OpenApiSelection } from '../../settings/rest/spec';

type Event = 'create' | 'read' | 'update' | 'delete';

/** The operation that the user names for an event, or else the usual one. */
export function choose(spec: Spec, selection: OpenApiSelection, event: Event, usual?: Operation): Operation | undefined {
  const written = selection[`${event}_operation`];
  if (written === undefined) return usual;
  if (written === 'none' && event !== 'create') return undefined;
  const [, method = '', path = ''] = /^(\w+) +(\/.*)$/.exec(written) ?? [];
  return spec.operation(method.toUpperCase(), path)
    ?? refuse(`The spec has no operation "${written}"`, `Write ${option(event)} as a method and a path of the spec: "PUT /pets/{id}".`);
}

export function refuseMissing(event: Event, { path }: OpenApiSelection): never {
  return refuse(`Nothing ${event}s an object in ${path}`, `Set ${option(event)} to the operation that does, or to "none".`);
}

export function option(event: Event): string {
  return `${event}Operation (${event}_operation)`;
}

export function refuse(summary: string, detail: string): never {
  throw new DiagnosticError(summary, detail);
}
