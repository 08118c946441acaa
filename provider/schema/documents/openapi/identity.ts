import { Draft, unusedName } from './draft';
import { placesOf } from './operations';
import { DiagnosticError } from '../../../core/diagnostic';
import { parametersIn } from '../../../core/http';

const ID_ALIAS = 'apiId';

/** The properties that say which object is meant. */
export interface Identity {
  readonly parents: string[];
  readonly idProperty: string;
  /** The property that holds the API's `id`, where that is not the ID in Terraform. */
  readonly alias?: string;
  /** What fills each parameter of create's path. */
  readonly createNames: string[];
}

/** Adds `id` and a property for each path parameter, and marks the inputs that cannot change. */
export function addIdentity({ spec, selection, found, bodies, properties, required }: Draft): Identity {
  const parameters = parametersIn(found.itemPath);
  const idParameter = parameters[parameters.length - 1];
  const createPlaces = placesOf(found.create.path, found.itemPath);
  const isNamedByUser = createPlaces.includes(parameters.length - 1);
  const inputs = Object.keys(properties).filter((name) => !properties[name].readOnly);
  const idProperty = selection.id_property ?? guessIdProperty(idParameter, isNamedByUser ? inputs : Object.keys(properties), isNamedByUser);
  const isUnfindable = !isNamedByUser && !Object.hasOwn(properties, idProperty) && Object.keys(bodies.created).length > 0;
  if (isUnfindable && selection.id_property === undefined && !spec.givesLocation(found.create)) {
    throw new DiagnosticError(
      `No property is known to fill {${idParameter}}`,
      `Set idProperty (id_property) to one of ${Object.keys(properties).join(', ')}; or to "id", if the server sends Location.`,
    );
  }

  for (const name of inputs) {
    const isFixed = name === idProperty || !Object.hasOwn(bodies.update.properties, name);
    if (isFixed) properties[name] = { ...properties[name], 'x-replace': true };
  }
  const addPathProperty = (name: string, parameter: string): void => {
    const { description } = spec.parameters(found.read ?? found.create, 'path').find((other) => other.name === parameter) ?? {};
    const type = properties[name]?.type === 'integer' ? 'integer' : 'string';
    properties[name] = { type, minLength: 1, ...typeof description === 'string' && { description }, 'x-replace': true };
    required.push(name);
  };
  // A property called `projectId` is the parent of that name. One called `name` or `owner` is the object's own.
  const parents = parameters.slice(0, -1).map((parameter) => {
    const clashes = parameter === 'id' || parameter === idProperty || (Object.hasOwn(properties, parameter) && !/id$/i.test(parameter));
    const name = clashes ? `parent_${parameter}` : parameter;
    addPathProperty(name, parameter);
    return name;
  });
  if (isNamedByUser) addPathProperty(idProperty, idParameter);
  // `POST /projects/{project}/sections` may make `/sections/{id}`.
  const createNames = parametersIn(found.create.path).map((parameter, index) => {
    if (createPlaces[index] >= 0) return [...parents, 'id'][createPlaces[index]];
    const name = unusedName(parameter, { ...properties, id: true });
    addPathProperty(name, parameter);
    properties[name] = { ...properties[name], writeOnly: true };
    return name;
  });

  const isOwnId = parents.length === 0 && idProperty === 'id' && (properties.id?.readOnly ?? !properties.id);
  const alias = isOwnId || !(properties.id || idProperty === 'id') ? undefined : unusedName(ID_ALIAS, properties);
  if (alias) properties[alias] = properties.id ?? { type: 'string', readOnly: true };
  properties.id = { type: 'string', readOnly: true };
  return { parents, idProperty, alias, createNames };
}

export function renamed({ alias }: Identity, name: string): string {
  return name === 'id' ? alias ?? name : name;
}

/** `{petId}` stands for `petId`, or else `id`; `{hook_name}` for `hook_name`, or else `name`. */
function guessIdProperty(parameter: string, names: readonly string[], isNamedByUser: boolean): string {
  const words = parameter.replace(/([a-z\d])([A-Z])/g, '$1_$2').toLowerCase().split(/[^a-z\d]+/);
  const endings = words.map((_, index) => words.slice(index).join(''));
  const matching = (wanted: string): string | undefined => names.find((name) => name.toLowerCase().replace(/[^a-z\d]/g, '') === wanted);
  if (isNamedByUser) return matching(endings[0]) ?? parameter;
  // Beside `id`, a `key_id` is something else than `{gpg_key_id}`.
  const likeliest = words.at(-1) === 'id' ? [endings[0], 'id'] : [];
  return [...likeliest, ...endings, 'id', 'uuid', 'uid', 'sid', 'gid', 'slug', 'key'].map(matching).find(Boolean)
    ?? (words.at(-1) === 'id' ? 'id' : matching('name') ?? 'id');
}
