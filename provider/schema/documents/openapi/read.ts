import { acceptFor } from './accept';
import { Bodies, bodiesOf, Sent } from './bodies';
import { Merger } from './merge';
import { findOperations, placesOf } from './operations';
import { Operation, readSpec, Spec } from './spec';
import { HttpOperation, OpenApiSelection, OpenApiType, parametersIn, PATH_PARAMETER } from '../../../core/http';
import { DiagnosticError } from '../../../core/diagnostic';
import { JsonSchema } from '../../../core/types';

const ID_ALIAS = 'apiId';
const MAX_SCHEMAS = 2000;
const DEPTHS = [10, 6, 4, 3, 2, 1];

/** The schema and the operations of one collection. */
export function readOpenApi(file: string, selection: OpenApiSelection): OpenApiType {
  const spec = readSpec(file);
  const found = findOperations(spec, selection);
  const bodies = bodiesOf(spec, found, selection.response_key);
  const properties = mergedProperties(spec, bodies);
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
  const required = bodies.create.required.filter((name) => Object.hasOwn(bodies.create.properties, name));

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
  const renamed = (name: string): string => (name === 'id' ? alias ?? name : name);

  const describe = (operation: Operation, sent?: Sent): HttpOperation => {
    const { method, path } = operation;
    const own = parametersIn(path);
    if (operation !== found.create && own.length > parameters.length) {
      throw new DiagnosticError(
        `${method} ${path} has more parameters than ${found.itemPath}`,
        'Nothing can fill them. Name another operation.',
      );
    }
    // Counted from the end, since a shorter path leaves out parents and not the ID.
    const names = operation === found.create
      ? createNames
      : placesOf(path, found.itemPath)
          .map((place, index) => [...parents, 'id'][place >= 0 ? place : parameters.length - own.length + index]);
    return {
      method,
      // Some specs tell two operations on one path apart by a fragment.
      path: path.replace(/#.*/, '').replace(PATH_PARAMETER, (_, name: string) => `{${names[own.indexOf(name)]}}`),
      ...sent?.contentType && { content_type: sent.contentType, fields: Object.keys(sent.properties).map(renamed), request_key: sent.key },
      ...sent?.body_format && { body_format: sent.body_format },
      ...sent?.encoding && { encoding: sent.encoding },
    };
  };
  return {
    schema: { type: 'object', properties, required: [...new Set(required.map(renamed))] },
    http: {
      create: { ...describe(found.create, bodies.create), ...idempotencyHeaderOf(spec, found.create) },
      read: found.read && describe(found.read),
      update: found.update && bodies.update.contentType ? describe(found.update, bodies.update) : undefined,
      delete: found.delete && describe(found.delete),
      parents,
      id_property: idProperty,
      id_alias: alias,
      response_key: bodies.responseKey,
      accept: acceptFor([found.read, found.create, found.update, found.delete].map((operation) => spec.responseTypes(operation))),
      ...selection.job && { job: selection.job },
    },
  };
}

function idempotencyHeaderOf(spec: Spec, create: Operation): Pick<HttpOperation, 'idempotency_header'> {
  const name = spec.parameters(create, 'header').map((header) => String(header.name)).find((text) => /^(x-)?idempotency-key$/i.test(text));
  return name === undefined ? {} : { idempotency_header: name };
}

/** Real specs link every type to every other, so the depth gives way until the size is bearable. */
function mergedProperties(spec: Spec, { create, update, read, created }: Bodies): Record<string, JsonSchema> {
  const sent = { ...update.properties, ...create.properties };
  const onlyCreated = Object.fromEntries(Object.entries(created).filter(([name]) => !Object.hasOwn(sent, name)));
  let properties: Record<string, JsonSchema> = {};
  for (const depth of DEPTHS) {
    const merger = new Merger(spec.root, depth, MAX_SCHEMAS);
    const unread = Object.fromEntries(Object.entries(onlyCreated).filter(([name]) => !Object.hasOwn(read, name)));
    properties = { ...merger.properties(sent, read), ...merger.properties({}, unread) };
    if (merger.count <= MAX_SCHEMAS) break;
  }
  return properties;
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

function unusedName(name: string, taken: object): string {
  return Object.hasOwn(taken, name) ? unusedName(`${name}_`, taken) : name;
}
