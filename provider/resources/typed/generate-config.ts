import { isMandatory } from './schema';
import { mapItems } from './values';
import { dict } from '../../core/json';
import { holdsMask } from '../../core/mask';
import { toJson } from '../../protocol/convert';
import { Schema } from '../../protocol/schema';
import { Attributes, Value } from '../../protocol/value';
import { isSecret, ObjectShape, Property, Shape } from '../../schema/shape';

/**
 * The configuration that `-generate-config-out` writes for an object. It leaves out the optional values that Terraform would not
 * write as they are, since an imported object keeps those anyway.
 */
export function configFor(shape: ObjectShape, { attributes }: Schema, state: Attributes): Attributes {
  return dict(Object.entries(settable(shape, state) as Attributes).filter(([name]) => !attributes[name].sensitive));
}

function settable(shape: Shape, value: Value): Value {
  if (value === null) return null;
  if ('item' in shape) return mapItems(value, (item) => settable(shape.item, item));
  if (shape.kind !== 'object') return value;
  const at = ({ attribute }: Property): Value => (value as Attributes)[attribute] ?? null;
  const isWritten = (property: Property): boolean =>
    !property.readOnly && !isSecret(property.shape) && !isMasked(property.shape, at(property))
    && (isMandatory(property) || !isJsonText(property.shape, at(property)));
  return dict(shape.properties.filter(isWritten).map((property) => [property.attribute, settable(property.shape, at(property))]));
}

/** An object is written without its masked properties, and anything else with a mask in it is left out whole. */
function isMasked(shape: Shape, value: Value): boolean {
  return ('item' in shape ? shape.item : shape).kind !== 'object' && holdsMask(toJson(value));
}

/** Terraform writes such a string as a call of `jsonencode`, which changes its spacing and the order of its keys. */
function isJsonText({ kind }: Shape, value: Value): boolean {
  if (kind !== 'string' || typeof value !== 'string') return false;
  try {
    return typeof JSON.parse(value) === 'object';
  } catch {
    return false;
  }
}
