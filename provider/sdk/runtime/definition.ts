import { freeNamesOf } from './names';
import { STAND_IN_OPTIONS, standInShape } from './stand-in';
import { DefinitionKind, isDefinition } from '../marker';
import { ProviderDefinition } from '../provider';
import { ResourceDefinition } from '../resource';
import { jsonSchemaOf } from '../schema';
import { DiagnosticError, messageOf } from '../../core/diagnostic';
import { dict, JsonObject } from '../../core/json';
import { fromPlain } from '../../core/json-plain';
import { sourceFault } from '../../core/provider-source';
import { METHODS } from '../../settings/method-table';
import { readSettings } from '../../settings/read-settings';
import { propOf } from '../../settings/rest/option-table';
import { Settings, TYPE_SETTINGS } from '../../settings/settings';
import { meantName } from '../../core/spelling';
import { badName, snakeCase } from '../../schema/names';
import { shapeOf } from '../../schema/build-shape';
import { ObjectShape } from '../../schema/shape';
import { DefinedType } from '../../resources/typed/definitions';

const PROVIDER_KEYS = [
  'source', 'version', 'description', 'config', 'configure', 'close',
  'resources', 'dataSources', 'ephemeralResources', 'actions', 'functions',
];

/** The options of `defineResource` that are settings of a type, in camel case. */
export const OPTIONS = TYPE_SETTINGS.map(propOf);

const METHOD_NAMES: readonly string[] = [...METHODS.map(({ moduleMethod }) => moduleMethod), 'plan'];

/** Terraform keeps these arguments of a provider block for itself. */
const PROVIDER_ARGUMENTS = ['alias', 'version', 'source'];

export function nameOfProvider({ source }: ProviderDefinition): string {
  return source.split('/').at(-1) as string;
}

/** Checks the top level of a definition. Its config and its resources are checked separately. */
export function checkProvider(definition: ProviderDefinition): ProviderDefinition {
  return checking('provider', () => {
    if (!isDefinition(definition, 'provider')) throw new Error('The default export must be the result of defineProvider().');
    refuseStrayKeys(definition, PROVIDER_KEYS);
    const fault = sourceFault(String(definition.source));
    if (fault) throw new Error(`Its source "${definition.source}" ${fault}`);
    if (!/^(0|[1-9]\d*)(\.(0|[1-9]\d*)){2}(-[\dA-Za-z.-]+)?$/.test(String(definition.version))) {
      throw new Error(`Its version "${definition.version}" must be a semantic version, such as 1.2.0.`);
    }
    refuseNonFunctions(definition, ['configure', 'close']);
    return definition;
  });
}

/** The provider block, as a type that has no handler. */
export function configType(definition: ProviderDefinition): DefinedType {
  return checking('config of the provider', () => {
    const schema = definition.config === undefined ? { type: 'object', properties: {} } : jsonSchemaOf(definition.config);
    const shape = renameReserved(PROVIDER_ARGUMENTS, shapeOf(schema));
    refuseResults(shape, 'a provider block has only arguments');
    return { name: nameOfProvider(definition), schema, shape, settings: {}, directory: '.' };
  });
}

/**
 * `name` includes the provider's prefix, as in `notes_note`. The handler's `module` is set to that name and is not a file: it only
 * identifies which resource's methods to call.
 */
export function resourceType(name: string, key: string, definition: ResourceDefinition): DefinedType {
  return checkingEntry('resource', key, () => {
    checkForm(definition, 'resource', ['schema', 'description', 'http', 'lookup', ...OPTIONS, ...STAND_IN_OPTIONS, ...METHOD_NAMES]);
    refuseNonFunctions(definition, METHOD_NAMES);
    const { description, http, lookup = false } = definition;
    if (typeof lookup !== 'boolean') throw new Error('Its lookup must be true or false.');
    if (lookup && !definition.read) throw new Error('It has lookup but no read. Add read, or remove the option.');
    if (!http && !definition.create && !definition.update) throw new Error('It has neither create nor update. Add create.');
    if (definition.schema === undefined) throw new Error('It has no schema. Add one, from zod or as JSON Schema.');
    const schema = { ...jsonSchemaOf(definition.schema), ...description !== undefined && { description } };
    const options = Object.entries(definition).filter(([option, value]) => OPTIONS.includes(option) && value !== undefined);
    const handler = http ? { http: http.spec } : { module: name };
    const settings = fromPlain({ ...dict(options.map(([option, value]) => [snakeCase(option), value])), handler }) as JsonObject;
    const reserved = definition.timeouts?.length === 0 ? [] : ['timeouts'];
    const shape = standInShape(renameReserved(reserved, shapeOf(schema, freeNamesOf(definition))), definition);
    return { name, schema, shape, settings: readSettings(settings), directory: '.', isBuilt: true };
  });
}

/** Checks the keys of a definition that has no state, and gives its options as settings. Only its first method is required. */
export function statelessSettings(definition: object, kind: DefinitionKind, methods: string[], options: string[]): Settings {
  checkForm(definition, kind, ['description', 'timeoutSeconds', ...methods, ...options]);
  const given = definition as Record<string, unknown>;
  refuseNonFunctions({ ...given, [methods[0]]: given[methods[0]] ?? null }, methods);
  return readSettings(fromPlain({ timeout_seconds: given.timeoutSeconds, retries: given.retries }) as JsonObject);
}

export function refuseResults({ properties }: ObjectShape, reason: string): void {
  const result = properties.find(({ readOnly }) => readOnly);
  if (result) throw new Error(`"${result.name}" is readOnly, but ${reason}. Remove the keyword.`);
}

/** Gives each error of `check` a summary that names `subject`, such as `resource "note"`. */
export function checking<T>(subject: string, check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw new DiagnosticError(`Invalid ${subject}`, messageOf(error));
  }
}

/** As `checking`, for an entry in one of the provider's tables. It checks the entry's key first. */
export function checkingEntry<T>(subject: string, key: string, check: () => T): T {
  return checking(`${subject} "${key}"`, () => {
    if (/^[a-z][a-z\d_]*$/.test(key)) return check();
    throw new Error('Its name must be lower-case letters, digits and underscores, and start with a letter. '
      + `Rename it to ${snakeCase(key)}.`);
  });
}

function checkForm(definition: object, kind: DefinitionKind, keys: readonly string[]): void {
  if (!isDefinition(definition, kind)) throw new Error(`It must be the result of define${kind[0].toUpperCase()}${kind.slice(1)}().`);
  refuseStrayKeys(definition, keys);
}

/** Every method is optional, so a misspelt one would go unnoticed. A misspelt delete would leave objects behind. */
function refuseStrayKeys(definition: object, known: readonly string[]): void {
  const stray = Object.keys(definition).find((key) => !known.includes(key));
  if (stray === undefined) return;
  const meant = meantName(stray, known);
  throw new Error(`It has "${stray}", which would never be used. ${meant ? `Rename it to ${meant}.` : `It takes ${known.join(', ')}.`}`);
}

function refuseNonFunctions(definition: object, names: readonly string[]): void {
  const wrong = Object.entries(definition)
    .find(([key, value]) => names.includes(key) && value !== undefined && typeof value !== 'function');
  if (wrong) throw new Error(`Its ${wrong[0]} must be a function.`);
}

/** Appends an underscore to each attribute whose name is in `reserved`. */
export function renameReserved(reserved: readonly string[], shape: ObjectShape): ObjectShape {
  const chosen = shape.properties.find((it) => reserved.includes(it.attribute) && 'x-attribute' in it.shape.keywords);
  if (chosen) throw badName(chosen.name, chosen.attribute, 'That name is reserved.');
  const free = (name: string): string => (shape.properties.some(({ attribute }) => attribute === name) ? free(`${name}_`) : name);
  const properties = shape.properties.map((it) => (reserved.includes(it.attribute) ? { ...it, attribute: free(it.attribute) } : it));
  return { ...shape, properties };
}
