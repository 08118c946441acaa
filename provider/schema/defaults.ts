import { defaultOf } from './exact-numbers';
import { propertiesWithin, Shape } from './shape';
import { Decimal } from '../core/decimal';
import { DiagnosticError } from '../core/diagnostic';
import { isJsonObject, Json, Path } from '../core/json';
import { EVERY, formatPath } from '../core/paths';

/** Refuses a `default`, at any depth, that its attribute cannot hold. It never quotes the value, which may be a secret. */
export function checkDefaults(shape: Shape): void {
  for (const { steps, shape: child } of propertiesWithin(shape, ({ readOnly }) => !readOnly).filter(({ readOnly }) => !readOnly)) {
    const refuse = (at: Path, expected: string): never => {
      throw new DiagnosticError(
        `The default of the property "${formatPath(steps.filter((step) => step !== EVERY))}" does not fit its type`,
        `${at.length > 0 ? `Its ${formatPath(at)}` : 'It'} must be ${expected}. Change the default, or remove it.`,
      );
    };
    let value: Json;
    try {
      value = defaultOf(child.keywords);
    } catch {
      value = refuse([], 'a JSON value, with no infinite number');
    }
    check(child, value, [], refuse);
  }
}

/** As in Terraform, a number or a boolean serves as a string, and the reverse. */
function check(shape: Shape, value: Json | undefined, at: Path, refuse: (at: Path, expected: string) => never): void {
  if (value === null || value === undefined) return;
  const { kind, keywords: { type } } = shape;
  const text = Array.isArray(value) || isJsonObject(value) ? undefined : String(value);
  const number = Decimal.parse(text ?? '');
  if (kind === 'string' && text === undefined) refuse(at, 'a string');
  if (kind === 'boolean' && text !== 'true' && text !== 'false') refuse(at, 'true or false');
  if (type === 'integer' && (!number || number.text.includes('.'))) refuse(at, 'an integer');
  if (kind === 'number' && !number) refuse(at, 'a number');
  if ((kind === 'list' || kind === 'set' || type === 'array') && !Array.isArray(value)) refuse(at, 'an array');
  if ((kind === 'map' || kind === 'object' || type === 'object') && !isJsonObject(value)) refuse(at, 'an object');
  if ('item' in shape) {
    for (const [key, item] of Array.isArray(value) ? value.entries() : Object.entries(value)) check(shape.item, item, [...at, key], refuse);
  }
  if (shape.kind === 'object' && isJsonObject(value)) {
    for (const { name, shape: child } of shape.properties) check(child, value[name], [...at, name], refuse);
  }
}
