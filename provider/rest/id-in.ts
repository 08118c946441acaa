import { HttpOperations } from '../settings/rest/spec';
import { idText, Json, JsonObject } from '../core/json';
import { selectPaths, valueAt } from '../core/paths';

/** The text of an object's ID. `name` is a property, or a path such as `metadata.name`. */
export function idNamed(object: JsonObject, name: string): string | undefined {
  const [path] = selectPaths(object, name);
  return idText(object[name] ?? (path && valueAt<Json>(object, path)));
}

/** The ID in a part of an object, for an API that does not have it at the top. */
export function heldId({ id_holder: holder, id_property: name = 'id' }: HttpOperations, object: JsonObject): string | undefined {
  if (holder !== undefined) return idText(valueAt<Json>(object, [holder, name]));
  return name in object ? undefined : idNamed(object, name);
}

export function idIn(spec: HttpOperations, object: JsonObject): string | undefined {
  return idText(object[spec.id_property ?? 'id']) ?? heldId(spec, object);
}
