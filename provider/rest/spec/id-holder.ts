import { Bodies, USUAL_WRAPPERS } from './bodies';
import { membersOf } from './merge';
import { Found, Spec } from './spec';
import { parametersIn } from '../../settings/rest/spec';
import { flatten } from '../../schema/flatten';

/**
 * The part of an object that holds its `id`, where bodies have several parts and nothing else, as in `{ data, permissions }`.
 * The user sets each of those parts, so none of them is a wrapper.
 */
export function idHolderOf(spec: Spec, found: Found, { created }: Bodies): string | undefined {
  const isNamedByPath = parametersIn(found.create.path).length >= parametersIn(found.itemPath).length;
  if (isNamedByPath || spec.givesLocation(found.create)) return undefined;
  if (Object.values(created).some((part) => flatten(part, spec.root).keywords.type !== 'object')) return undefined;
  return USUAL_WRAPPERS.filter((name) => Object.hasOwn(created, name)).find((name) => {
    const isOpen = Boolean(flatten(created[name], spec.root).keywords.additionalProperties);
    return isOpen || Object.hasOwn(membersOf(created[name], spec.root).properties, 'id');
  });
}
