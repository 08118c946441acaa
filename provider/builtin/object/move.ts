import { OBJECT_SCHEMA } from './schema';
import { outputAttributes, TYPE_NAME } from './state';
import { ClassicObject } from '../../compat/classic/object';
import { DiagnosticError } from '../../core/diagnostic';
import { isJsonObject, mapValues, record } from '../../core/json';
import { hashOf } from '../../core/json-write';
import { SETTING_NAMES } from '../../core/read-settings';
import { writeMemo } from '../../engine/memo';
import { installedName, providerName } from '../../install/name';
import { MoveRequest } from '../../protocol/messages';
import { Attributes } from '../../protocol/value';

/** The state of a `stateful_object` that takes the place of a `stateful_map`. */
export function moveFromMap({ typeName, stored }: MoveRequest): Attributes {
  if (!['stateful_map', `${installedName()}_map`, `${providerName()}_map`].includes(typeName)) {
    throw new DiagnosticError(`Cannot move ${typeName} to ${TYPE_NAME}`, 'Only stateful_map can be moved here. Import the object instead.');
  }
  // Stored JSON wraps the value of a dynamic attribute with its type.
  const isDynamic = (name: string): boolean => name !== 'desired' && OBJECT_SCHEMA.attributes[name]?.type === 'dynamic';
  const attributes = mapValues(stored, (value, name) => (isDynamic(name) && isJsonObject(value) ? value.value : value));
  const { id, applied, unfinished, ownedUnlessTainted: owned, memo: { files } } = new ClassicObject(attributes);
  return {
    ...record(SETTING_NAMES.map((name) => [name, attributes[name] ?? null])),
    id: String(id),
    desired: applied,
    hash: hashOf(applied),
    ...outputAttributes(record(), {}),
    memo: writeMemo({ owned, files, job: unfinished && { event: 'update', failed: true } }),
  };
}
