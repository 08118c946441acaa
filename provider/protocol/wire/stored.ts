import { asType, MAX_WIRE_DEPTH, objectType } from './type';
import { dict, isJsonObject, Json, JsonObject, mapValues } from '../../core/json';
import { parseJson } from '../../core/json-parse';
import { DiagnosticError } from '../../core/diagnostic';
import { decodeText } from '../../core/text';
import { conform } from '../convert';
import { Schema } from '../schema';
import { Attributes, Type, Typed, Value } from '../value';

type Flatmap = Readonly<Record<string, string>>;

/** Reads an object as the state file has it. */
export function parseStored(raw: { readonly json: Uint8Array; readonly flatmap?: Flatmap } | undefined): JsonObject {
  if (raw?.flatmap?.id !== undefined) return unflatten(raw.flatmap);
  const stored = raw?.json.length ? parseJson(decodeText(raw.json), MAX_WIRE_DEPTH) : undefined;
  if (isJsonObject(stored)) return stored;
  throw new DiagnosticError('The stored state is not a JSON object', 'The state is damaged. Restore it from a backup.');
}

/** Terraform 0.11 stored a map as `NAME.KEY` entries, and its size as `NAME.%`. Strings and maps are all that our types had then. */
function unflatten(flat: Flatmap): JsonObject {
  const entries = Object.entries(flat);
  const names = new Set(entries.map(([key]) => key.split('.')[0]));
  const mapOf = (prefix: string): JsonObject => dict(entries
    .filter(([key]) => key.startsWith(prefix) && key !== `${prefix}%`)
    .map(([key, text]) => [key.slice(prefix.length), text]));
  return dict([...names].map((name): [string, Json] => [name, Object.hasOwn(flat, name) ? flat[name] : mapOf(`${name}.`)]));
}

/** Drops the attributes that the schema lacks, and nulls the missing ones. */
export function fromStored(stored: JsonObject, schema: Schema): Attributes {
  return mapValues(objectType(schema)[1], (type, name) => convert(memberOf(stored, name), type, name));
}

function convert(json: Json, type: Type, attribute: string): Value {
  if (json === null) return null;
  if (type === 'dynamic' && isJsonObject(json) && Object.keys(json).sort().join() === 'type,value') {
    const actual = asType(json.type);
    return new Typed(actual, convert(json.value, actual, attribute));
  }

  if (typeof type === 'string') {
    const value = conform(json, type);
    if (value !== undefined) return value;
  } else if (Array.isArray(json)) {
    if (type[0] === 'list' || type[0] === 'set') return json.map((item) => convert(item, type[1], attribute));
    if (type[0] === 'tuple' && type[1].length === json.length) return json.map((item, index) => convert(item, type[1][index], attribute));
  } else if (isJsonObject(json)) {
    if (type[0] === 'map') return mapValues(json, (member) => convert(member, type[1], attribute));
    if (type[0] === 'object') return mapValues(type[1], (memberType, name) => convert(memberOf(json, name), memberType, attribute));
  }
  throw new DiagnosticError(
    'The stored state does not fit the schema',
    `In "${attribute}", the stored value has another type where the schema has the type ${typeof type === 'string' ? type : type[0]}.`,
    [attribute],
  );
}

function memberOf(object: JsonObject, name: string): Json {
  return Object.hasOwn(object, name) ? object[name] : null;
}
