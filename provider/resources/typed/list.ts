import { DefinedType } from './definitions';
import { keyProperties, Listed, listMatching } from './keys';
import { attributesOf, desiredOf } from './values';
import { dict, JsonObject } from '../../core/json';
import { factsOf } from '../../engine/handler-facts';
import { Lifecycle } from '../../engine/lifecycle';
import { refuseAltered } from '../../engine/withheld';
import { toJson } from '../../protocol/convert';
import { isNested, Schema } from '../../protocol/schema';
import { Attributes } from '../../protocol/value';
import { filterShape } from '../../schema/list-shapes';
import { ObjectShape } from '../../schema/shape';

/** Only a module or worker itself knows whether it has `list`, and settings that hold Terraform values are not known yet. */
export function mayList({ settings }: DefinedType): boolean {
  if (settings.handler) return factsOf(settings).events?.includes('list') ?? true;
  return Boolean(settings.on_list) || !(settings.on_create ?? settings.on_read);
}

/** The objects that match the block's filter. `shown` has the properties that Terraform is given. */
export async function listObjects(
  lifecycle: Lifecycle, shape: ObjectShape, shown: ObjectShape, config: Attributes,
): Promise<(Listed & { readonly state: Attributes })[]> {
  const filter = toJson(desiredOf(filterShape(shape), config.filter)) as JsonObject | null;
  const found = await listMatching(lifecycle, shape, filter ?? dict());
  refuseAltered(lifecycle, found.map(({ real }) => shown.properties.map((property) => real[property.name] ?? null)));
  return found.map(({ id, real }) => ({ id, real, state: { ...attributesOf(shown, real, () => null) as Attributes, id } }));
}

/** `terraform query` names an object by those of its keys that are not sensitive, or else by its ID. */
export function displayNamer(shape: ObjectShape, { attributes: { filter: { type } } }: Schema): (object: Listed) => string {
  const keys = keyProperties(shape)
    .filter(({ attribute }) => isNested(type) && type.attributes[attribute]?.sensitive === false);
  return ({ id, real }) => keys.map(({ name }) => real[name]).filter((value) => typeof value === 'string').join(', ') || id;
}
