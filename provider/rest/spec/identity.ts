import { answersBareValue, answersNothing } from './answers';
import { refuse } from './choice';
import { Draft, unusedName } from './draft';
import { checkIdProperty, markFixed, nestedKeys } from './id-path';
import { guessIdPath, guessIdProperty, inputFor, isNamedAfter } from './id-property';
import { namespaceOf, placesOf } from './path-shapes';
import { snakeCase } from '../../schema/names';
import { HttpOperations, parametersIn } from '../../settings/rest/spec';

const ID_ALIAS = 'apiId';
/** For a value that no read gives back, and that is no secret. */
const UNREAD = { 'writeOnly': true, 'x-sensitive': false };

/** The properties that say which object is meant. */
export interface Identity {
  readonly parents: string[];
  readonly idProperty: string;
  readonly isIdGuess: boolean;
  /** The property that holds the API's `id`, where that is not the ID in Terraform. */
  readonly alias?: string;
  /** What fills each parameter of create's path. */
  readonly createNames: string[];
  /** What the handler must know of the object's shape. */
  readonly traits: Pick<HttpOperations, 'singleton' | 'association' | 'bare_id' | 'parent_defaults' | 'numbered_parents'>;
}

/** Adds `id` and a property for each path parameter, and marks the inputs that cannot change. */
export function addIdentity(draft: Draft): Identity {
  const { spec, found, bodies, properties } = draft;
  const parameters = parametersIn(found.itemPath);
  const createParameters = parametersIn(found.create.path);
  const createPlaces = placesOf(found.create.path, found.itemPath);
  const isNamedByUser = parameters.length > 0 && createPlaces.includes(parameters.length - 1);
  const idProperty = idPropertyOf(draft, isNamedByUser);
  const idKeys = nestedKeys(draft, idProperty);
  if (idKeys) markFixed(properties, idKeys);
  const isIdGuess = draft.selection.id_property === undefined && !isNamedByUser && !found.isSingleton && !found.isNamedByBody
    && parameters.slice(-1).some((own) => !(idKeys ?? properties[idProperty]) || !isNamedAfter(own, idKeys?.at(-1) ?? idProperty));
  const isAssociation = found.read !== undefined && answersNothing(spec, found.read);
  for (const name of Object.keys(properties).filter((other) => !properties[other].readOnly)) {
    const isFixed = [name, properties[name]['x-read-as']].includes(idProperty) || !Object.hasOwn(bodies.update.properties, name);
    if (isFixed) properties[name] = { ...properties[name], 'x-replace': true };
    if (!isAssociation || properties[name].writeOnly) continue;
    const isChoice = properties[name].enum !== undefined || properties[name].type === 'boolean';
    properties[name] = { ...properties[name], ...isChoice ? UNREAD : { writeOnly: true } };
  }

  const namespace = namespaceOf(found.create.path, found.itemPath);
  const parents = parameters.slice(0, -1).map((own, place) => {
    const parameter = place === namespace?.inItem ? createParameters[namespace.inCreate] : own;
    return addPathProperty(draft, parentName(draft, parameter, idProperty), parameter);
  });
  // Such a parent's ID in Terraform is a text, as in `1/7`.
  const numbered = parents.slice(1).filter((name) => properties[name].type === 'integer');
  for (const name of numbered) properties[name] = { ...properties[name], type: 'string' };
  if (namespace) createPlaces[namespace.inCreate] = namespace.inItem;
  // `metadata.namespace` repeats the parent `namespace`.
  if (idKeys) parents.forEach((parent) => markFixed(properties, [...idKeys.slice(0, -1), parent]));
  if (isNamedByUser && !idKeys) addPathProperty(draft, idProperty, parameters[parameters.length - 1]);
  // `POST /projects/{project}/sections` may make `/sections/{id}`.
  const createNames = createParameters.map((parameter, index) => {
    if (createPlaces[index] >= 0) return [...parents, 'id'][createPlaces[index]];
    const name = addPathProperty(draft, unusedName(parameter, { ...properties, id: true }), parameter);
    properties[name] = { ...properties[name], ...UNREAD };
    return name;
  });

  const isOwnId = !found.isSingleton && parents.length === 0 && idProperty === 'id' && (properties.id?.readOnly ?? !properties.id);
  const hasApiId = properties.id !== undefined || (idProperty === 'id' && !found.isSingleton);
  const alias = isOwnId || !hasApiId ? undefined : unusedName(ID_ALIAS, properties);
  if (alias) properties[alias] = properties.id ?? { type: 'string', readOnly: true };
  properties.id = { type: 'string', readOnly: true };
  const traits = {
    ...found.isSingleton && { singleton: true },
    ...isAssociation && { association: true },
    ...numbered.length > 0 && { numbered_parents: numbered },
    ...!isNamedByUser && !found.isSingleton && answersBareValue(spec, found.create) && { bare_id: true },
    ...namespace && formerNamespace(draft, namespace, parents[namespace.inItem], idProperty),
  };
  return { parents, idProperty, isIdGuess, alias, createNames, traits };
}

/** For a type with a named read or delete, earlier releases kept the namespace in two properties: one for each path's parameter. */
function formerNamespace(draft: Draft, places: { inCreate: number; inItem: number }, name: string, idProperty: string): Identity['traits'] {
  const { selection, found, properties } = draft;
  if ((selection.read_operation ?? selection.delete_operation) === undefined) return {};
  const ofItem = parentName(draft, parametersIn(found.itemPath)[places.inItem], idProperty);
  const ofCreate = unusedName(parametersIn(found.create.path)[places.inCreate], properties);
  properties[name] = { ...properties[name], 'x-renamed-from': [ofItem, ofCreate].filter((former) => !Object.hasOwn(properties, former)) };
  return { parent_defaults: { [ofItem]: name } };
}

export function renamed({ alias }: Identity, name: string): string {
  return name === 'id' ? alias ?? name : name;
}

function idPropertyOf(draft: Draft, isNamedByUser: boolean): string {
  const { spec, selection, found, bodies, properties } = draft;
  const parameter = parametersIn(found.itemPath).at(-1);
  if (parameter === undefined || found.isNamedByBody) return 'id';
  if (selection.id_property !== undefined) {
    // Where the user names the object, a name that no body has is that of a new attribute.
    const isAttribute = (isNamedByUser || found.isSingleton) && !nestedKeys(draft, selection.id_property);
    if (!isAttribute) checkIdProperty(draft, selection.id_property);
    return selection.id_property;
  }
  // A singleton uses the ID of the object that it belongs to.
  if (found.isSingleton) return parentName(draft, parameter, 'id');
  if (isNamedByUser) return inputFor(parameter, Object.keys(properties).filter((name) => !properties[name].readOnly));
  const guess = guessIdProperty(draft, parameter);
  // A property that appears only in the list cannot identify which of the listed objects is the new one.
  const known = found.read?.isInList ? { ...bodies.created, ...bodies.create.properties } : properties;
  const path = Object.hasOwn(known, guess) || spec.namesLocation(found.create) ? undefined : guessIdPath(draft, parameter);
  if (path !== undefined) return path;
  if (Object.hasOwn(known, guess) || Object.keys(bodies.created).length === 0 || spec.givesLocation(found.create)) return guess;
  return refuse(
    `No property is known to fill {${parameter}}`,
    `Set idProperty (id_property) to one of ${Object.keys(properties).join(', ')}; or to "id", if the server sends Location.`,
  );
}

/** A property called `projectId` is the parent of that name. One called `name` or `owner` is the object's own. */
function parentName({ properties }: Draft, parameter: string, idProperty: string): string {
  const clashes = parameter === 'id' || parameter === idProperty || (Object.hasOwn(properties, parameter) && !/id$/i.test(parameter));
  return clashes ? `parent_${parameter}` : parameter;
}

function addPathProperty({ spec, found, properties, required }: Draft, name: string, parameter: string): string {
  const { description } = [found.read, found.create].flatMap((operation) => (operation ? spec.parameters(operation, 'path') : []))
    .find((other) => other.name === parameter) ?? {};
  // The output `account_sid` only repeats `{AccountSid}`, and would take its attribute's name.
  const isTwin = (other: string): boolean => other !== name && other !== 'id' && snakeCase(other) === snakeCase(name);
  for (const twin of Object.keys(properties).filter((other) => isTwin(other) && properties[other].readOnly)) delete properties[twin];
  const type = properties[name]?.type === 'integer' ? 'integer' : 'string';
  properties[name] = { type, minLength: 1, ...typeof description === 'string' && { description }, 'x-replace': true };
  required.push(name);
  return name;
}
