import { Identity } from './identity';
import { placesOf } from './path-shapes';
import { Found, Operation, Spec } from './spec';
import { DiagnosticError } from '../../core/diagnostic';
import { parametersIn, PATH_PARAMETER } from '../../settings/rest/spec';

/** An operation's path, with each parameter named after the property that fills it. */
export function routeOf(found: Found, { parents, createNames }: Identity, operation: Operation): string {
  const { method, path } = operation;
  const [own, parameters] = [path, found.itemPath].map(parametersIn);
  if (operation !== found.create && own.length > parameters.length) {
    throw new DiagnosticError(
      `${method} ${path} has more parameters than ${found.itemPath}`,
      'No attribute can supply the extra parameters. Name another operation.',
    );
  }
  // Counted from the end, since a shorter path leaves out parents and not the ID.
  const names = operation === found.create
    ? createNames
    : placesOf(path, found.itemPath).map((place, index) => [...parents, 'id'][place >= 0 ? place : parameters.length - own.length + index]);
  // Some specs tell two operations on one path apart by a fragment.
  return path.replace(/#.*/, '').replace(PATH_PARAMETER, (_, name: string) => `{${names[own.indexOf(name)]}}`);
}

/** Writes the parameters of `route`, which is the operation's path with the type's names, in their styles: `.7` or `;id=7`. */
export function styledPath(spec: Spec, operation: Operation, route: string): string {
  const names = parametersIn(operation.path);
  return route.replace(PATH_PARAMETER, (parameter) => {
    const name = names.shift();
    const style = spec.parameters(operation, 'path').find((other) => other.name === name)?.style;
    if (style === 'matrix') return `;${encodeURIComponent(String(name))}=${parameter}`;
    return style === 'label' ? `.${parameter}` : parameter;
  });
}
