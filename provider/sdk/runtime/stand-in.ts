import { freeNamesOf, withFreeNames } from './names';
import { TIMEOUT_NAMES } from './timeouts';
import { isSecret, ObjectShape } from '../../schema/shape';
import { keyProperties } from '../../schema/list-shapes';
import { ResourceDefinition } from '../resource';

export const STAND_IN_OPTIONS = ['identity', 'identityVersion', 'idAttribute', 'timeouts', 'timeoutsAsAttribute', 'moveFrom'];

/** Checks those options of a resource, and gives its shape with the names that Terraform sees. */
export function standInShape(given: ObjectShape, definition: ResourceDefinition): ObjectShape {
  const { identity = [], identityVersion = 0, idAttribute = true, timeouts = [], moveFrom = {}, http, sensitive } = definition;
  const shape = withFreeNames(given, freeNamesOf(definition));
  const argument = shape.properties.filter(({ shownAs }) => shownAs === 'id');
  if (!isListOfNames(timeouts) || timeouts.some((name) => !TIMEOUT_NAMES.includes(name))) {
    throw new Error(`Its timeouts must be a list of some of ${TIMEOUT_NAMES.join(', ')}. For a time limit, set timeoutSeconds.`);
  }
  if (!isListOfNames(identity)) throw new Error('Its identity must be a list of different property names.');
  if (!Number.isSafeInteger(identityVersion) || identityVersion < 0) throw new Error('Its identityVersion must be a whole number.');
  if (!idAttribute && (http || argument.length > 0 || identity.includes('id'))) {
    throw new Error('It has idAttribute: false, but its schema, its identity or its API needs an id. Remove one of the two.');
  }
  const named = identity.filter((name) => name !== 'id').map((name) => {
    const property = shape.properties.find((it) => it.name === name);
    if (!property) throw new Error(`Its identity names "${name}", which is not a top-level property of its schema.`);
    if (sensitive) throw new Error(`It is sensitive, and Terraform shows an identity. Remove "${name}" from its identity.`);
    return property;
  });
  const keys = idAttribute || named.length > 0 ? [] : keyProperties(shape);
  const unfit = [...argument, ...named, ...keys]
    .find((it) => isSecret(it.shape) || !['string', 'number', 'boolean'].includes(it.shape.kind));
  if (unfit) throw new Error(`"${unfit.name}" is part of its ID or identity, so it must be a string, number or boolean, and no secret.`);
  for (const [key, convert] of Object.entries(moveFrom)) {
    if (!/^([^/\s]+\/){2,3}[^/\s]+$/.test(key) || typeof convert !== 'function') {
      throw new Error(`Its moveFrom has "${key}". Each key must be a provider's source and a type, such as hashicorp/time/time_static, `
        + 'and each value a function.');
    }
  }
  return shape;
}

function isListOfNames(value: unknown): boolean {
  return Array.isArray(value) && value.every((name) => typeof name === 'string') && new Set(value).size === value.length;
}
