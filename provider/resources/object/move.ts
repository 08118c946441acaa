import { OBJECT_SCHEMA } from './schema';
import { outputAttributes, TYPE_NAME } from './state';
import { ClassicObject } from '../map-string/object';
import { DiagnosticError } from '../../core/diagnostic';
import { dict, isJsonObject, mapValues } from '../../core/json';
import { hashOf } from '../../core/json-write';
import { SETTING_NAMES } from '../../settings/read-settings';
import { writeMemo } from '../../engine/memo';
import { changedTriggers, TriggerChange, Triggers } from '../../engine/triggers';
import { installedName, providerName } from '../../install/name';
import { MoveRequest } from '../../protocol/messages';
import { Attributes, Value } from '../../protocol/value';

/** The state of a `stateful_object` that takes the place of a `stateful_map` or a `null_resource`. */
export function moveToObject({ typeName, stored }: MoveRequest): Attributes {
  if (typeName === 'null_resource') {
    return { id: stored.id, triggers: stored.triggers ?? null, memo: writeMemo({ imported: true, wasMoved: true }) };
  }
  if (!['stateful_map', `${installedName()}_map`, `${providerName()}_map`].includes(typeName)) {
    throw new DiagnosticError(
      `Cannot move ${typeName} to ${TYPE_NAME}`,
      'Only stateful_map and null_resource can be moved here. Import the object instead.',
    );
  }
  // Stored JSON wraps the value of a dynamic attribute with its type.
  const isDynamic = (name: string): boolean => name !== 'desired' && OBJECT_SCHEMA.attributes[name]?.type === 'dynamic';
  const attributes = mapValues(stored, (value, name) => (isDynamic(name) && isJsonObject(value) ? value.value : value));
  const { id, applied, unfinished, ownedUnlessTainted: owned, memo: { files } } = new ClassicObject(attributes);
  return {
    ...dict(SETTING_NAMES.map((name) => [name, attributes[name] ?? null])),
    id: String(id),
    desired: applied,
    hash: hashOf(applied),
    ...outputAttributes(dict(), {}),
    memo: writeMemo({ owned, files, job: unfinished && { event: 'update', failed: true } }),
  };
}

/**
 * Refuses a move in which a trigger has a new value. A move runs no command, so the pending change would be recorded as done. Adding or
 * removing a key is allowed.
 */
export function checkMovedTriggers(name: string, before?: Triggers, after?: Triggers<Value>): void {
  const isPending = ({ part, name: key, how }: TriggerChange): boolean =>
    part === 'values' && (how === 'changed' || (how === 'unknown' && (key === undefined || before?.values?.[key] !== undefined)));
  const pending = changedTriggers(before, after).filter(isPending);
  if (pending.length === 0) return;
  throw new DiagnosticError(
    `${name}: its triggers differ from those of the null_resource`,
    `The value of ${pending.map(({ name: key = 'triggers' }) => key).join(', ')} has changed, or is not known yet. A move runs no command, `
    + 'so that change would be lost. Apply the move with the values that state has, and change them afterwards.',
    ['triggers'],
  );
}
