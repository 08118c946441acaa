import { DiagnosticError, messageOf } from '../../core/diagnostic';
import { dict, idText, isJsonObject, Json, JsonObject, leafTexts, Path } from '../../core/json';
import { fromPlain, toPlain } from '../../core/json-plain';
import { formatPath } from '../../core/paths';
import { Secrets } from '../../handlers/in-process/secrets';
import { MoveRequest } from '../../protocol/messages';
import { Attributes } from '../../protocol/value';
import { DefinedType } from '../../resources/typed/definitions';
import { droppedPaths } from '../../resources/typed/dropped';
import { isMandatory } from '../../resources/typed/schema';
import { attributesOf, planned, withOutputs } from '../../resources/typed/values';
import { Shape } from '../../schema/shape';
import { MoveFrom } from '../stand-in';

export function moveError({ typeName }: MoveRequest, target: string, cause: string): DiagnosticError {
  return new DiagnosticError(`Cannot move ${typeName} to ${target}`, `${cause} State is unchanged.`);
}

/** Whether the object comes from this provider. `source` may lack the host. OpenTofu 1.11 sends only a name, in place of an address. */
export function isFrom({ providerAddress }: MoveRequest, source: string): boolean {
  const [address, wanted] = [`/${providerAddress}`.toLowerCase(), `/${source}`.toLowerCase()];
  return address.endsWith(wanted) || wanted.endsWith(address);
}

/** The function in `moveFrom` for the object's type, if there is one. */
export function converterFor(request: MoveRequest, target: string, moveFrom: MoveFrom = {}): MoveFrom[string] | undefined {
  const suffix = `/${request.typeName}`;
  const keys = Object.keys(moveFrom).filter((key) => key.endsWith(suffix) && isFrom(request, key.slice(0, -suffix.length)));
  if (new Set(keys.map((key) => moveFrom[key])).size <= 1) return moveFrom[keys[0]];
  throw moveError(request, target, `It could be any of ${keys.join(' and ')}, which moveFrom converts in different ways.`);
}

/** The attributes, under their inner names, that `convert` gives the object. `id` is null if it gives none. */
export async function converted(request: MoveRequest, { name, shape }: DefinedType, convert: MoveFrom[string]): Promise<Attributes> {
  const { stored, version } = request;
  const refuse = (cause: string): never => {
    throw moveError(request, name, `The provider's moveFrom ${cause}`);
  };
  let result: Json;
  try {
    result = fromPlain(await convert(toPlain(stored) as Record<string, unknown>, { version }) ?? null);
  } catch (error) {
    // Nothing says which of the other type's attributes are sensitive.
    const secrets = new Secrets();
    for (const text of leafTexts(stored)) secrets.add(text, 'a value in state');
    return refuse(`failed: ${secrets.hideWords(messageOf(error)).replace(/\.?$/, '.')}`);
  }
  const { id, desired, outputs } = isJsonObject(result) ? result : dict<Json>();
  if (!isJsonObject(desired)) return refuse('must return { id, desired, outputs }.');
  const misfit = (path: Path, { kind }: Shape): never => refuse(`gave a value for ${formatPath(path)} that is not a ${kind}.`);
  const settable = dict(Object.entries(desired).filter(([key]) => !shape.properties.some((it) => it.readOnly && it.name === key)));
  const strays = droppedPaths(shape, settable, undefined).filter((path) => path !== 'id');
  if (strays.length > 0) refuse(`gave ${strays.join(', ')} in desired, and the type has no such argument.`);
  const missing = shape.properties.find((it) => isMandatory(it) && !it.writeOnly && (desired[it.name] ?? null) === null);
  if (missing) refuse(`gave no ${missing.name} in desired, and the type requires it.`);
  const reported: JsonObject = { ...desired, ...isJsonObject(outputs) && outputs };
  // This refuses an output of the wrong type, which would otherwise become null.
  attributesOf(shape, reported, misfit);
  const withDefaults = planned(shape, attributesOf(shape, desired, misfit), null, () => null);
  return { ...withOutputs(shape, withDefaults, reported, 'all') as Attributes, id: idText(id) ?? null };
}
