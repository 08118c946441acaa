import { ObjectShape, propertiesWithin, Property } from './shape';
import { DiagnosticError } from '../core/diagnostic';

/* The keywords with which a schema says how it has changed. */

/** The schema's `x-version`. */
export function versionOf({ keywords }: ObjectShape): number {
  return Number(keywords['x-version'] ?? 0);
}

/** The names that `x-renamed-from` gives a property. */
export function formerNames({ shape }: Property): string[] {
  return [shape.keywords['x-renamed-from'] ?? []].flat() as string[];
}

export function checkEvolution(root: ObjectShape): void {
  const version = root.keywords['x-version'] ?? 0;
  if (!/^\d{1,9}$/.test(String(version))) {
    throw new DiagnosticError('The schema\'s x-version is not a whole number', 'Start with 1, and add 1 for each change that needs the '
      + 'upgrade method.');
  }
  checkRenames(root);
}

/** State does not say when it was written, so a name must mean one property in every version of the schema. */
function checkRenames(root: ObjectShape): void {
  for (const { properties } of new Set(propertiesWithin(root).map(({ parent }) => parent))) {
    const owners = new Map(properties.map(({ name }) => [name, name]));
    for (const [name, former] of properties.flatMap((property) => formerNames(property).map((old) => [property.name, old]))) {
      const summary = `The property "${name}" has an invalid x-renamed-from`;
      if (typeof former !== 'string') throw new DiagnosticError(summary, 'Give its old name, or a list of its old names.');
      if (owners.has(former)) {
        throw new DiagnosticError(summary, `"${former}" is also a name of the property "${owners.get(former)}". `
          + 'To reuse a name, raise x-version and move the value in the handler\'s upgrade.');
      }
      owners.set(former, name);
    }
  }
}
