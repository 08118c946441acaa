import { dict, equalJson, isJsonObject, Json, JsonObject } from '../../core/json';
import { parseJson } from '../../core/json-parse';
import { MAX_VALUE_BYTES } from '../../core/limits';
import { messageOf, DiagnosticError } from '../../core/diagnostic';
import { withoutComputedKeys } from '../../handlers/universe';
import { Value } from '../../protocol/value';
import { checkSize } from '../configured';

const FIX = 'Write it with jsonencode({ ... }). For YAML text, use jsonencode(yamldecode(...)).';

export function parseConfig(text: Value): JsonObject {
  let value: Json;
  try {
    value = parseJson(String(text));
  } catch (error) {
    throw new DiagnosticError('The config is not JSON', `Reading it failed: ${messageOf(error)}.\n\n${FIX}`, ['config']);
  }
  if (!isJsonObject(value)) throw new DiagnosticError('The config is not a JSON object', FIX, ['config']);
  checkSize(value, MAX_VALUE_BYTES, 'config');
  return value;
}

export function sameConfig(left: JsonObject, right: JsonObject): boolean {
  return equalJson(withoutComputedKeys(left), withoutComputedKeys(right));
}

/** The config that the script printed, if it has run. Its ID key is dropped unless the user wrote it, as it would always show as drift. */
export function realConfig({ config }: JsonObject, sent: JsonObject, idKey: string): JsonObject | undefined {
  return isJsonObject(config) ? dict(Object.entries(config).filter(([key]) => key !== idKey || key in sent)) : undefined;
}
