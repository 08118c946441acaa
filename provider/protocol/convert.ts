import { Attributes, Type, Typed, Unknown, Value } from './value';
import { Decimal } from '../core/decimal';
import { dict, isJsonObject, Json, mapValues } from '../core/json';

/** Whether the value is a map or an object. */
export function isAttributes(value: Value | undefined): value is Attributes {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
    && !(value instanceof Decimal || value instanceof Unknown || value instanceof Typed);
}

/** Whether the value is wholly known, at any depth. */
export function isKnown(value: Value): boolean {
  if (value instanceof Typed) return isKnown(value.value);
  if (Array.isArray(value)) return value.every(isKnown);
  return isAttributes(value) ? Object.values(value).every(isKnown) : !(value instanceof Unknown);
}

/** Drops `Typed` at any depth, and keeps `Unknown`. */
export function unwrap(value: Value): Value {
  if (value instanceof Typed) return unwrap(value.value);
  if (Array.isArray(value)) return value.map(unwrap);
  return isAttributes(value) ? mapValues(value, unwrap) : value;
}

/** Throws unless the value is wholly known. */
export function toJson(value: Value): Json {
  if (value instanceof Unknown) throw new Error('A value is needed that is not known until apply.');
  if (value instanceof Typed) return toJson(value.value);
  if (Array.isArray(value)) return value.map(toJson);
  return isAttributes(value) ? mapValues(value, toJson) : value;
}

/** The type that Terraform's `jsondecode` would give: objects and tuples, and `dynamic` for what is null or unknown. */
export function inferType(value: Value): Type {
  if (value === null || value instanceof Unknown || value instanceof Typed) return 'dynamic';
  if (typeof value === 'string') return 'string';
  if (typeof value === 'boolean') return 'bool';
  if (value instanceof Decimal) return 'number';
  return Array.isArray(value) ? ['tuple', value.map(inferType)] : ['object', mapValues(value, inferType)];
}

/** The JSON as a value of the type, or `undefined` when it does not fit. Null fits every type; nothing is coerced, dropped or filled in. */
export function conform(json: Json, type: Type): Value | undefined {
  if (json === null) return null;
  if (type === 'dynamic') return new Typed(inferType(json), json);
  if (typeof type === 'string') return inferType(json) === type ? json : undefined;
  switch (type[0]) {
    case 'list':
    case 'set':
      return Array.isArray(json) && isUniform(json, type[1]) ? conformItems(json, () => type[1]) : undefined;
    case 'tuple':
      return Array.isArray(json) && json.length === type[1].length ? conformItems(json, (index) => type[1][index]) : undefined;
    case 'map':
      return isJsonObject(json) && isUniform(Object.values(json), type[1]) ? conformMembers(json, () => type[1]) : undefined;
    case 'object': {
      const names = Object.keys(type[1]);
      const fits = isJsonObject(json) && Object.keys(json).length === names.length && names.every((name) => Object.hasOwn(json, name));
      return fits ? conformMembers(json, (name) => type[1][name]) : undefined;
    }
  }
}

function conformItems(items: readonly Json[], typeOf: (index: number) => Type): Value[] | undefined {
  const values = items.map((item, index) => conform(item, typeOf(index)));
  return values.every((value) => value !== undefined) ? values : undefined;
}

function conformMembers(members: Readonly<Record<string, Json>>, typeOf: (name: string) => Type): Attributes | undefined {
  const names = Object.keys(members);
  const values = conformItems(Object.values(members), (index) => typeOf(names[index]));
  return values && dict(names.map((name, index) => [name, values[index]]));
}

/** Terraform crashes on a collection whose elements have different types, which a `dynamic` element type would otherwise allow. */
function isUniform(elements: readonly Json[], elementType: Type): boolean {
  if (!JSON.stringify(elementType).includes('"dynamic"')) return true;
  return new Set(elements.filter((element) => element !== null).map((element) => JSON.stringify(inferType(element)))).size <= 1;
}
