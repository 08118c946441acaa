import { mapShape } from './walk';
import { dict } from '../../core/json';
import { holdsMask } from '../../core/mask';
import { orElse } from '../../core/or-else';
import { toJson } from '../../protocol/convert';
import { Schema } from '../../protocol/schema';
import { Attributes, Value } from '../../protocol/value';
import { isComputed, isSecret, ObjectShape, Property, Shape } from '../../schema/shape';

/**
 * The configuration that `-generate-config-out` writes for an object. It leaves out secrets and masks, and the `x-computed` values
 * that Terraform would not write as they are, since an imported object keeps those anyway.
 */
export function configFor(shape: ObjectShape, { attributes }: Schema, state: Attributes): Attributes {
  return dict(Object.entries(settable(shape, state) as Attributes).filter(([name]) => !attributes[name].sensitive));
}

function settable(root: Shape, value: Value): Value {
  return mapShape(root, value, {
    object: ({ properties }, fields) => dict(properties.filter((property) => isWritten(property, fields[property.attribute] ?? null))
      .map(({ attribute, shape }) => [attribute, settable(shape, fields[attribute] ?? null)])),
  });
}

function isWritten(property: Property, value: Value): boolean {
  const { readOnly, shape } = property;
  return !readOnly && !isSecret(shape) && !isMasked(shape, value) && !(isComputed(property) && isJsonText(shape, value));
}

/** An object is written without its masked properties, and anything else with a mask in it is left out whole. */
function isMasked(shape: Shape, value: Value): boolean {
  return ('item' in shape ? shape.item : shape).kind !== 'object' && holdsMask(toJson(value));
}

/** Terraform writes such a string as a call of `jsonencode`, which changes its spacing and the order of its keys. */
function isJsonText({ kind }: Shape, value: Value): boolean {
  if (kind !== 'string' || typeof value !== 'string') return false;
  return orElse(false, () => typeof JSON.parse(value) === 'object');
}
