import { droppedPaths } from './dropped';
import { renamed } from './renames';
import { TypedMemo } from './state';
import { settingsToStore } from './stored-settings';
import { DiagnosticError, fix, Text } from '../../core/diagnostic';
import { dict, isJsonObject, Json, JsonObject, mapValues } from '../../core/json';
import { fromPlain } from '../../core/json-plain';
import { readSettings, SETTING_NAMES } from '../../settings/read-settings';
import { memoText, parseMemo, readMemo } from '../../engine/memo';
import { MoveRequest } from '../../protocol/messages';
import { versionOf } from '../../schema/evolution';
import { ObjectShape } from '../../schema/shape';

/** No schema has this digest, so the attributes are always made again from `memo`. */
const MOVED_LAYOUT = 'moved';

/**
 * The state that a `moved` block brings to a typed resource, as if an earlier schema of its type had written it. It has none of the
 * schema's attributes yet, and needs nothing of the source's type, which may no longer be defined.
 *
 * Terraform asks for a move from a provider that is not configured, so no handler can run. Nor can the work be left to the upgrade
 * that follows: Terraform 1.15 asks for that upgrade, and then plans with the result of the move.
 */
export function movedState({ typeName, stored }: MoveRequest, target: string, shape: ObjectShape): JsonObject {
  const version = versionOf(shape);
  const refuse = (detail: Text): never => {
    throw new DiagnosticError(`Cannot move ${typeName} to ${target}`, [detail, 'State is unchanged.']);
  };
  // The provider may be installed under any name.
  const isObject = typeName.endsWith('_object') && !typedMemoIn(stored) && 'desired' in stored && 'sensitive_values' in stored;
  const memo = isObject ? { ...memoOfObject(stored, refuse), ...version > 0 && { version: fromPlain(version) } } : typedMemoIn(stored);
  if (!memo) return refuse('Only a typed resource or a stateful_object can be moved here. Import the object instead.');
  const sourceVersion = Number(String(memo.version ?? 0));
  if (sourceVersion !== version) {
    refuse(`The object is stored in version ${sourceVersion}, and the new type has x-version ${version}. A move cannot run upgrade, `
      + 'so move between types of the same version, and change the version in another apply.');
  }
  const dropped = droppedPaths(shape, renamed(shape, memo.applied), memo.replacing ?? []);
  if (dropped.length > 0) {
    refuse([
      `The new type lacks ${dropped.join(', ')}, whose change replaced the object, so delete may need it.`,
      fix('definition', 'Add it to the schema, or name it in x-renamed-from.'),
    ]);
  }
  const { id, construct = null, write_only_version: writeOnlyVersion = null } = stored;
  // A move asks for another definition, wherever that comes from.
  return { id, construct, write_only_version: writeOnlyVersion, memo: memoText({ ...memo, layout: MOVED_LAYOUT, broughtBy: undefined }) };
}

function typedMemoIn({ memo: text }: JsonObject): TypedMemo | undefined {
  const memo = typeof text === 'string' ? parseMemo(text) : undefined;
  return typeof memo?.layout === 'string' && isJsonObject(memo.applied) ? memo as unknown as TypedMemo : undefined;
}

function memoOfObject(stored: JsonObject, refuse: (detail: string) => never): Omit<TypedMemo, 'layout'> {
  const attributes = mapValues(stored, withoutType);
  const { id, pendingId, wasImported, learned, owned, imported, drifted, reported, job } = readMemo(stored.memo);
  const applied = drifted ? drifted.applied : attributes.desired;
  const subject = `the object "${String(stored.id)}"`;
  if (imported) refuse(`State has only the ID of ${subject}. Apply before you move it, or import it as the new type.`);
  // A typed resource is always ours to delete.
  if (!owned) refuse(`The create of ${subject} did not finish. Apply before you move it.`);
  if (!isJsonObject(applied)) refuse(`The desired value of ${subject} has no keys, so no schema describes it. Import it instead.`);
  const settings = readSettings(dict(SETTING_NAMES.map((name) => [name, attributes[name] ?? null])));
  const outputs = [attributes.outputs, attributes.sensitive_values].flatMap((part) => (isJsonObject(part) ? Object.entries(part) : []));
  return {
    id,
    pendingId,
    wasImported,
    learned,
    applied,
    reported,
    outputs: dict(outputs),
    failed: job?.failed,
    replacing: settings.replace_on,
    ...settingsToStore(settings),
  };
}

/** Stored JSON wraps the value of a dynamic attribute with its type. `environment` is the one map, and may have any keys. */
function withoutType(value: Json, attribute: string): Json {
  return isJsonObject(value) && attribute !== 'environment' ? value.value : value;
}
