import { refuse } from './choice';
import { Draft } from './draft';
import { membersOf } from './merge';
import { parsePath } from '../../core/paths';
import { isSchemaObject } from '../../schema/flatten';
import { JsonSchema } from '../../settings/types';

/** The keys of an `idProperty` that is a path. */
export function nestedKeys({ properties }: Draft, idProperty: string): string[] | undefined {
  const steps = Object.hasOwn(properties, idProperty) ? undefined : parsePath(idProperty);
  return steps && steps.length > 1 && steps.every((step) => typeof step === 'string') ? steps as string[] : undefined;
}

/** Refuses an `idProperty` that the spec rules out. If it describes no response, or no members of a part, any name may be right. */
export function checkIdProperty(draft: Draft, idProperty: string): void {
  const { spec, bodies: { create, update, read, created } } = draft;
  const keys = nestedKeys(draft, idProperty) ?? [idProperty];
  const isDescribed = Object.keys({ ...read, ...created }).length > 0;
  if (idProperty === 'id' || (!isDescribed && !/[[\]]/.test(keys.join()))) return;
  let bodies = [create.properties, update.properties, read, created];
  for (const [place, key] of keys.entries()) {
    const schemas = bodies.filter((body) => Object.hasOwn(body, key)).map((body) => body[key]);
    const isLast = place === keys.length - 1;
    const flat = schemas.map((schema) => spec.resolve(schema));
    const inner = schemas.map((schema) => membersOf(schema, spec.root).properties).filter((members) => Object.keys(members).length > 0);
    const isObject = inner.length > 0 || flat.some(({ type }) => type === 'object');
    if (schemas.length === 0 || (isLast ? isObject || flat.some(({ type }) => type === 'array') : !isObject)) {
      const names = Object.keys(Object.assign({}, ...bodies) as JsonSchema).map((name) => [...keys.slice(0, place), name].join('.'));
      refuse(
        `idProperty (id_property) is "${idProperty}", which names no text or number in the object`,
        `Set it to one of ${names.join(', ')}, or to a path into one. If the spec leaves the property out, add it with an overlay.`,
      );
    }
    if (!isLast && (inner.length === 0 || flat.some(({ additionalProperties: others }) => others))) return;
    bodies = inner;
  }
}

/** Has a change of the input at these keys replace the object. */
export function markFixed(properties: Record<string, JsonSchema>, [key, ...rest]: readonly string[]): void {
  const property = Object.hasOwn(properties, key) ? properties[key] : undefined;
  if (!property || property.readOnly) return;
  if (rest.length === 0) properties[key] = { ...property, 'x-replace': true };
  else if (isSchemaObject(property.properties)) markFixed(property.properties as Record<string, JsonSchema>, rest);
}
