import { DiagnosticError, fix } from '../../core/diagnostic';
import { idText } from '../../core/json';
import { isKnown, toJson } from '../../protocol/convert';
import { Attributes, Value } from '../../protocol/value';
import { isSchemaObject } from '../../schema/flatten';
import { ObjectShape, Property } from '../../schema/shape';

/* The keywords with which a type that was read from an OpenAPI spec describes its update to a plan. */

function attributesNamed(shape: ObjectShape, names: unknown): Property[] {
  return shape.properties.filter(({ name }) => Array.isArray(names) && names.includes(name));
}

function textOf(value: Value = null): string | undefined {
  return isKnown(value) ? idText(toJson(value)) : undefined;
}

/** `x-repeats`: whether an output has the value of the ID, or of one of these properties, and that value stays. */
export function repeatsFixedValue(shape: ObjectShape, output: Property, prior: Attributes, config: Attributes): boolean {
  const names = output.shape.keywords['x-repeats'];
  const text = Array.isArray(names) ? textOf(prior[output.attribute]) : undefined;
  if (text === undefined) return false;
  const sources = attributesNamed(shape, names).filter(({ attribute }) => textOf(prior[attribute]) === text);
  if (sources.length === 0) return (names as unknown[]).includes('id') && textOf(prior.id) === text;
  return sources.every(({ attribute, readOnly }) => readOnly || (config[attribute] ?? null) === null || textOf(config[attribute]) === text);
}

/** `x-id-from`: whether an update changes one of the properties that the ID is made of. */
export function changesId(shape: ObjectShape, prior: Attributes, config: Attributes): boolean {
  return attributesNamed(shape, shape.keywords['x-id-from'])
    .some(({ attribute }) => (config[attribute] ?? null) !== null && textOf(config[attribute]) !== textOf(prior[attribute]));
}

/** `x-update`: an update `needs` these properties, and a create is followed by one if it sets a property that `only` update takes. */
export function checkUpdateNeeds(name: string, shape: ObjectShape, config: Attributes, event: 'create' | 'update'): void {
  const rule = shape.keywords['x-update'];
  if (!isSchemaObject(rule)) return;
  const isSet = ({ attribute }: Property): boolean => (config[attribute] ?? null) !== null;
  const secrets = config.write_only ?? null;
  const isGiven = (property: Property): boolean =>
    isSet(property) || (secrets !== null && (!isKnown(secrets) || ((toJson(secrets) as Attributes)[property.attribute] ?? null) !== null));
  const missing = attributesNamed(shape, rule.needs).filter((property) => !isGiven(property)).map(({ attribute }) => attribute);
  if (missing.length === 0 || (event === 'create' && !attributesNamed(shape, rule.only).some(isSet))) return;
  throw new DiagnosticError(
    `${name}: update needs ${missing.join(', ')}`,
    [
      'The API\'s spec requires this value in every update, and read does not return it. Set it in the configuration.',
      fix('definition', 'If the server does not need it, set omit in overrides.'),
    ],
    [missing[0]],
  );
}
