import { propOf, REST_OPTIONS } from '../../../settings/rest/option-table';
import { SELECTION } from '../../../settings/rest/read';
import { TYPE_SETTINGS } from '../../../settings/settings';
import { JsonSchema } from '../../../settings/types';
import { isSchemaObject } from '../../../schema/flatten';

export const SHARED_OPTIONS = [...Object.keys(REST_OPTIONS), 'overlay_file', ...TYPE_SETTINGS];
export const TYPE_OPTIONS = [...new Set([...Object.keys(SELECTION).filter((name) => name !== 'spec_file'), ...SHARED_OPTIONS])];

/**
 * In these maps the keys are the API's own names, and keep their spelling. The values are options in the first list, and data in the
 * second.
 */
const MAPS_OF_OPTIONS = ['overrides', 'secret_headers', 'secret_query', 'secret_cookies', 'secrets'];
const MAPS_OF_DATA = ['headers', 'query', 'delete_body', 'gone_when', 'parameters', 'environment', 'outputs'];

/** An author's options as a definition file spells them. `known` are those that may be given. */
export function inSnakeCase(options: unknown, known: readonly string[]): JsonSchema {
  if (!isSchemaObject(options)) throw new Error('Its options must be an object, such as { path: \'/pets\' }.');
  const names = known.map(propOf);
  const stray = Object.keys(options).find((key) => !names.includes(key));
  if (stray !== undefined) throw new Error(`It has no option "${stray}". It takes ${names.join(', ')}.`);
  return withSnakeCaseKeys(options) as JsonSchema;
}

/** A type of a definition file, from its options in snake case. */
export function asDefinition(options: JsonSchema): JsonSchema {
  const entries = Object.entries(options);
  const isSetting = ([key]: [string, unknown]): boolean => TYPE_SETTINGS.some((name) => name === key);
  return { ...Object.fromEntries(entries.filter(isSetting)), openapi: Object.fromEntries(entries.filter((entry) => !isSetting(entry))) };
}

function withSnakeCaseKeys(value: unknown): unknown {
  if (!isSchemaObject(value)) return value;
  return Object.fromEntries(Object.entries(value).filter(([, item]) => item !== undefined).map(([key, item]) => {
    const name = key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
    if (name === 'script') throw new Error('A secret cannot come from a script, which a built provider cannot hold. Use exec or shell.');
    if (MAPS_OF_DATA.includes(name) || !isSchemaObject(item)) return [name, item];
    const isMap = MAPS_OF_OPTIONS.includes(name);
    if (!isMap) return [name, withSnakeCaseKeys(item)];
    return [name, Object.fromEntries(Object.entries(item).map(([own, each]) => [own, withSnakeCaseKeys(each)]))];
  }));
}
