import { Addresses } from './addresses';
import { HttpSpec } from '../settings/rest/spec';
import { Decimal } from '../core/decimal';
import { dict, isJsonObject, Json, JsonObject } from '../core/json';

/* A parent may be given by its ID in Terraform, as `1/7`, and a name may repeat its path, as `things/k1`. Each stands for its end. */

export function hasSpellings({ parents = [], create, id_property: name = 'id' }: HttpSpec): boolean {
  return parents.length > 1 || create.fields?.includes(name) === true;
}

/** The value in the form in which it is compared. */
export function canonical(spec: HttpSpec, value: Json = null): Json {
  if (!isJsonObject(value)) return value;
  const addresses = new Addresses(spec);
  const name = (spec.id_property ?? 'id') === 'id' ? spec.id_alias ?? 'id' : spec.id_property as string;
  const own = value[name];
  const id = typeof own === 'string' ? [[name, addresses.ownId(own)] as const] : [];
  return dict<Json>([...Object.entries(withParents(spec, value, (text) => text)), ...id]);
}

/** The values as a body has them. */
export function withOwnParentIds(spec: HttpSpec, values: JsonObject): JsonObject {
  return withParents(spec, values, (text, name) => (spec.numbered_parents?.includes(name) ? Decimal.parse(text) ?? text : text));
}

function withParents(spec: HttpSpec, values: JsonObject, convert: (text: string, name: string) => Json): JsonObject {
  const parents = Object.entries(new Addresses(spec).parentsIn(values)).filter(([name]) => typeof values[name] === 'string');
  return dict([...Object.entries(values), ...parents.map(([name, text]) => [name, convert(text, name)] as const)]);
}
